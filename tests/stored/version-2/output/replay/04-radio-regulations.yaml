# Limits of the Radio Regulations in the bands of the other built-in rules. They are off until `--enable rr`.
# A `mask` is a list of [angle of arrival in degrees, limit in dB(W/m2)].
version: 1
rules:
  - id: rr-5.264a
    kind: transmitter
    enabled: false
    title: EIRP of earth stations, 401 to 403 MHz
    source: Radio Regulations No. 5.264A
    band_low_mhz: 401
    band_high_mhz: 403
    note: >-
      These figures are first-hand, as 47 CFR 2.106 (2026) reproduces them. Changes made by WRC-23 may be missing.
      The limits are for earth stations of the meteorological-satellite and Earth exploration-satellite services.
      They hold in the whole band, and therefore in any 4 kHz. Systems that were notified and in use by 22 November 2019
      are exempt until 22 November 2029. A register cannot show which limit applies, so exceeding one gives study.
    criteria:
      - name: geostationary
        column: eirp_dbw
        at_most: 22
        reference_bandwidth_khz: 2000
        interferers: [ground]
        if_exceeded: study
        note: For geostationary systems, and others whose apogee is at least 35,786 km.
      - name: non-geostationary
        column: eirp_dbw
        at_most: 7
        reference_bandwidth_khz: 2000
        interferers: [ground]
        if_exceeded: study
        note: >-
          For systems whose apogee is below 35,786 km. Under No. 5.264B, those notified before 28 April 2007 may use
          12 dBW in 401.898 to 402.522 MHz.

  - id: rr-5.463
    kind: transmitter
    enabled: false
    title: No aircraft stations, 8025 to 8400 MHz
    source: Radio Regulations No. 5.463
    band_low_mhz: 8025
    band_high_mhz: 8400
    note: This is first-hand, as 47 CFR 2.106 (2026) reproduces it. Changes made by WRC-23 may be missing.
    criteria:
      - name: no-aircraft
        forbidden: true
        interferers: [air]

  - id: rr-21-4-1670
    kind: surface-pfd
    enabled: false
    title: Power flux-density at the Earth's surface, 1670 to 1700 MHz
    source: Radio Regulations (2024) Table 21-4
    band_low_mhz: 1670
    band_high_mhz: 1700
    note: >-
      These figures are second-hand: two independent transcriptions agree. Each limit applies only where the band is
      shared with the service that it protects. A register cannot show that, so exceeding one gives study.
    criteria:
      - name: meteorological-aids
        reference_bandwidth_khz: 1500
        mask: [[0, -133], [90, -133]]
        if_exceeded: study
        note: For Earth exploration and meteorological satellites, where the band is shared with meteorological aids.
      - name: fixed-and-mobile
        reference_bandwidth_khz: 4
        mask: [[0, -154], [5, -154], [25, -144], [90, -144]]
        if_exceeded: study
        note: Where the band is shared with the fixed or mobile service (Nos. 21.16.5, 5.381 and 5.382).

  - id: rr-21-4-1700
    kind: surface-pfd
    enabled: false
    title: Power flux-density at the Earth's surface, 1700 to 1710 MHz
    source: Radio Regulations (2024) Table 21-4
    band_low_mhz: 1700
    band_high_mhz: 1710
    note: >-
      These figures are second-hand: two independent transcriptions agree.
      Under No. 21.17 an administration may agree to a higher level over its territory.
    criteria:
      - name: pfd
        reference_bandwidth_khz: 4
        mask: [[0, -154], [5, -154], [25, -144], [90, -144]]

  - id: rr-21-4-2025
    kind: surface-pfd
    enabled: false
    title: Power flux-density at the Earth's surface, 2025 to 2110 MHz
    source: Radio Regulations (2024) Table 21-4
    band_low_mhz: 2025
    band_high_mhz: 2110
    note: >-
      These figures are second-hand: two independent transcriptions agree.
      Under No. 21.17 an administration may agree to a higher level over its territory.
    criteria:
      - name: pfd
        reference_bandwidth_khz: 4
        mask: [[0, -154], [5, -154], [25, -144], [90, -144]]

  - id: rr-21-4-2200
    kind: surface-pfd
    enabled: false
    title: Power flux-density at the Earth's surface, 2200 to 2300 MHz
    source: Radio Regulations (2024) Table 21-4
    band_low_mhz: 2200
    band_high_mhz: 2300
    note: >-
      These figures are second-hand: two independent transcriptions agree.
      Under No. 21.17 an administration may agree to a higher level over its territory.
    criteria:
      - name: pfd
        reference_bandwidth_khz: 4
        mask: [[0, -154], [5, -154], [25, -144], [90, -144]]

  - id: rr-21-4-7250
    kind: surface-pfd
    enabled: false
    title: Power flux-density at the Earth's surface, 7250 to 7900 MHz
    source: Radio Regulations (2024) Table 21-4
    band_low_mhz: 7250
    band_high_mhz: 7900
    note: >-
      These figures are second-hand: two independent transcriptions agree.
      Under No. 21.17 an administration may agree to a higher level over its territory.
    criteria:
      - name: pfd
        reference_bandwidth_khz: 4
        mask: [[0, -152], [5, -152], [25, -142], [90, -142]]

  - id: rr-21-4-8025
    kind: surface-pfd
    enabled: false
    title: Power flux-density at the Earth's surface, 8025 to 8500 MHz
    source: Radio Regulations (2024) Table 21-4
    band_low_mhz: 8025
    band_high_mhz: 8500
    note: >-
      These figures are second-hand: two independent transcriptions agree.
      Under No. 21.17 an administration may agree to a higher level over its territory.
    criteria:
      - name: pfd
        reference_bandwidth_khz: 4
        mask: [[0, -150], [5, -150], [25, -140], [90, -140]]

  - id: rr-21-4-25250
    kind: surface-pfd
    enabled: false
    title: Power flux-density at the Earth's surface, 25250 to 27500 MHz
    source: Radio Regulations (2024) Table 21-4
    band_low_mhz: 25250
    band_high_mhz: 27500
    note: >-
      These figures are second-hand: two independent transcriptions agree.
      Under No. 21.17 an administration may agree to a higher level over its territory.
    criteria:
      - name: pfd
        reference_bandwidth_khz: 1000
        mask: [[0, -115], [5, -115], [25, -105], [90, -105]]
