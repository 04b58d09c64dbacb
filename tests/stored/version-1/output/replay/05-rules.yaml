version: 1
rules:
  - id: invented-sonde
    source: Invented
    station_type: invented-sonde
    band_low_mhz: 402
    band_high_mhz: 404
    pointing: omni
    gain_dbi: 2
    sharing: aggregate
    criteria:
      - {name: long-term, level: -156, unit: dBW, reference_bandwidth_khz: 300, percent: 20, time_base: flight}
