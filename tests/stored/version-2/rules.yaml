version: 1
rules:
  - id: invented-width
    kind: transmitter
    source: Invented
    enabled: false
    band_low_mhz: 500
    band_high_mhz: 510
    criteria:
      - {name: width, column: bandwidth_khz, at_most: 60}
  - id: invented-pfd
    kind: surface-pfd
    source: Invented
    band_low_mhz: 8025
    band_high_mhz: 8400
    criteria:
      - {name: pfd, reference_bandwidth_khz: 4, mask: [[0, -170], [25, -160], [90, -160]]}
  - id: invented-border
    source: Invented
    station_type: border-point
    band_low_mhz: 500
    band_high_mhz: 510
    pointing: omni
    gain_dbi: 0
    sharing: single-entry
    criteria:
      - {name: field, level: 20, unit: dB(uV/m), reference_bandwidth_khz: 25, percent: 10, time_base: all}
masks:
  - id: invented-mask
    source: Invented
    offset_unit: khz
    points: [[12.5, 20], [60, 20]]
    harmonics: {below_carrier_db: 60, need_not_be_under_dbw: -50}
