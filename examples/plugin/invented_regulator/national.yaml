# Invented national limits.
version: 1
rules:
  - id: invented-profiler
    title: Wind profiler, 482 MHz
    source: Invented Decree 1, Article 2
    station_type: wind-profiler
    band_low_mhz: 480
    band_high_mhz: 484
    pointing: omni
    gain_dbi: 0
    sharing: aggregate
    criteria:
      - name: long-term
        level: -150
        unit: dBW
        reference_bandwidth_khz: 1000
        percent: 20
        time_base: all

  - id: invented-raster
    kind: channel-raster
    source: Invented Decree 1, Article 3
    band_low_mhz: 480
    band_high_mhz: 484
    criteria:
      - {name: raster, step_khz: 250, tolerance_khz: 1}
