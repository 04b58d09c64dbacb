# The emission mask that --unwanted-emissions uses for an assignment that names none.
version: 1
masks:
  - id: generic
    source: SM.1541 (mobile-satellite service); SM.329 category A and Radio Regulations Appendix 3
    note: >-
      These figures are second-hand: they come from other people's transcriptions, not from the ITU's texts.
      The attenuation is 40 log10(F/50 + 1) dB at F % of the bandwidth beyond the channel's edge.
      The lines between the points are within 0.05 dB of that formula, and never attenuate more.
    offset_unit: percent
    points:
      - [50, 0]
      - [55, 1.65]
      - [60, 3.16]
      - [66, 4.82]
      - [73, 6.57]
      - [80, 8.16]
      - [90, 10.21]
      - [100, 12.04]
      - [110, 13.69]
      - [125, 15.91]
      - [140, 17.88]
      - [155, 19.65]
      - [170, 21.25]
      - [190, 23.19]
      - [210, 24.92]
      - [230, 26.51]
      - [250, 27.95]
    harmonics: {below_carrier_db: 70, need_not_be_under_dbw: -43}
