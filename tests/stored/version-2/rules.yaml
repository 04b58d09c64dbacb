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
