# Recommendation ITU-R SA.1026-4: earth stations that receive Earth-exploration and weather satellites in low orbit.
# Each level limits the sum of all sources at the antenna's output. Each percentage is of the time spent receiving.
# The elevation is that of the wanted satellite. A `derivation` holds Annex 1's inputs. Only `rules verify` reads it.
version: 1
oddities:
  - >-
    SA.1026 has a later edition, SA.1026-5 (2017). These rules are those of SA.1026-4. Other sources report that the
    later long-term limits at 8025-8400 MHz are 2 to 12 dB stricter.
  - SA.1026 refers bands outside its Table 1 to SA.514, for which no rule is built in.
rules:
  - id: sa1026-137-analogue
    title: 137 MHz earth station, analogue receiver
    source: SA.1026-4 Table 1
    station_type: leo-137-analogue
    band_low_mhz: 137
    band_high_mhz: 138
    receivers: [ground]
    pointing: omni
    gain_dbi: 2
    altitude_km: 844
    sharing: aggregate
    criteria:
      - name: long-term
        level: -151
        unit: dBW
        reference_bandwidth_khz: 50
        percent: 20
        time_base: reception
        min_elevation_deg: 25
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -194.6, link_margin_db: 3.4, q: 0.5, min_margin_db: 0.8, rounding_db: 1}
      - name: short-term
        level: -145
        unit: dBW
        reference_bandwidth_khz: 50
        percent: 0.0125
        time_base: reception
        min_elevation_deg: 25
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -194.6, link_margin_db: 4.7, q: 1, min_margin_db: 0.8, rounding_db: 1}
    interpolate:
      source: SA.1026-4 Table 1 Note 1
      between: [short-term, long-term]
      at_percent: [0.03, 0.1, 0.3, 1, 3, 10]

  - id: sa1026-137-digital-tracking
    title: 137 MHz earth station, digital receiver, tracking antenna
    source: SA.1026-4 Table 1
    station_type: leo-137-digital-tracking
    band_low_mhz: 137
    band_high_mhz: 138
    receivers: [ground]
    pointing: leo
    gain_dbi: 10
    altitude_km: 844
    sharing: aggregate
    criteria:
      - name: long-term
        level: -141
        unit: dBW
        reference_bandwidth_khz: 150
        percent: 20
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -196.2, link_margin_db: 8.8, q: 0.6, min_margin_db: 1.2, rounding_db: 1}
      - name: short-term
        level: -133
        unit: dBW
        reference_bandwidth_khz: 150
        percent: 0.0125
        time_base: reception
        min_elevation_deg: 25
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -196.2, link_margin_db: 11.6, q: 1, min_margin_db: 1.2, rounding_db: 1}
        oddity: Annex 1 derives this level at 13° of elevation, but Table 1 ties it to 25°.
    interpolate:
      source: SA.1026-4 Table 1 Note 1
      between: [short-term, long-term]
      at_percent: [0.03, 0.1, 0.3, 1, 3, 10]

  - id: sa1026-137-digital-omni
    title: 137 MHz earth station, digital receiver, omnidirectional antenna
    source: SA.1026-4 Table 1
    station_type: leo-137-digital-omni
    band_low_mhz: 137
    band_high_mhz: 138
    receivers: [ground]
    pointing: omni
    gain_dbi: 2
    altitude_km: 844
    sharing: aggregate
    criteria:
      - name: long-term
        level: -142
        unit: dBW
        reference_bandwidth_khz: 150
        percent: 20
        time_base: reception
        min_elevation_deg: 25
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -196.2, link_margin_db: 7.6, q: 0.6, min_margin_db: 1.2, rounding_db: 1}
      - name: short-term
        level: -136
        unit: dBW
        reference_bandwidth_khz: 150
        percent: 0.0125
        time_base: reception
        min_elevation_deg: 25
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -196.2, link_margin_db: 8.9, q: 1, min_margin_db: 1.2, rounding_db: 1}
    interpolate:
      source: SA.1026-4 Table 1 Note 1
      between: [short-term, long-term]
      at_percent: [0.03, 0.1, 0.3, 1, 3, 10]

  - id: sa1026-400-direct
    title: 400 MHz earth station, direct readout
    source: SA.1026-4 Table 1
    station_type: leo-400-direct
    band_low_mhz: 400.15
    band_high_mhz: 401
    receivers: [ground]
    pointing: omni
    gain_dbi: 0
    altitude_km: 833
    sharing: aggregate
    criteria:
      - name: long-term
        level: -157
        unit: dBW
        reference_bandwidth_khz: 177.5
        percent: 20
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -202.1, link_margin_db: 2.1, q: 0.33, min_margin_db: 1.2, rounding_db: 1}
      - name: short-term
        level: -147
        unit: dBW
        reference_bandwidth_khz: 177.5
        percent: 0.0125
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -202.1, link_margin_db: 4.3, q: 1, min_margin_db: 1.2, rounding_db: 1}
    interpolate:
      source: SA.1026-4 Table 1 Note 1
      between: [short-term, long-term]
      at_percent: [0.03, 0.1, 0.3, 1, 3, 10]

  - id: sa1026-1700-recorded
    title: 1.7 GHz earth station, recorded data
    source: SA.1026-4 Table 1
    station_type: leo-1700-recorded
    band_low_mhz: 1698
    band_high_mhz: 1710
    receivers: [ground]
    pointing: leo
    gain_dbi: 46.8
    altitude_km: 844
    sharing: aggregate
    criteria:
      - name: long-term
        level: -128
        unit: dBW
        reference_bandwidth_khz: 5334
        percent: 20
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -199.9, link_margin_db: 9.6, q: 0.6, min_margin_db: 1.2, rounding_db: 1}
      - name: short-term
        level: -121
        unit: dBW
        reference_bandwidth_khz: 5334
        percent: 0.0125
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -200.6, link_margin_db: 12.7, q: 1, min_margin_db: 1.2, rounding_db: 1}
    interpolate:
      source: SA.1026-4 Table 1 Note 1
      between: [short-term, long-term]
      at_percent: [0.03, 0.1, 0.3, 1, 3, 10]

  - id: sa1026-1700-direct
    title: 1.7 GHz earth station, direct readout
    source: SA.1026-4 Table 1
    station_type: leo-1700-direct
    band_low_mhz: 1698
    band_high_mhz: 1710
    receivers: [ground]
    pointing: leo
    gain_dbi: 29.8
    altitude_km: 844
    sharing: aggregate
    criteria:
      - name: long-term
        level: -147
        unit: dBW
        reference_bandwidth_khz: 2668
        percent: 20
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -200.5, link_margin_db: -0.4, q: 0.33, min_margin_db: 1.2, rounding_db: 1}
      - name: short-term
        level: -138
        unit: dBW
        reference_bandwidth_khz: 2668
        percent: 0.0125
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -201.5, link_margin_db: 2.8, q: 1, min_margin_db: 1.2, rounding_db: 1}
    interpolate:
      source: SA.1026-4 Table 1 Note 1
      between: [short-term, long-term]
      at_percent: [0.03, 0.1, 0.3, 1, 3, 10]

  - id: sa1026-1700-low-rate
    title: 1.7 GHz earth station, low-rate data
    source: SA.1026-4 Table 1
    station_type: leo-1700-low-rate
    band_low_mhz: 1698
    band_high_mhz: 1710
    receivers: [ground]
    pointing: leo
    gain_dbi: 22.5
    altitude_km: 828
    sharing: aggregate
    criteria:
      - name: long-term
        level: -144
        unit: dBW
        reference_bandwidth_khz: 6000
        percent: 20
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -209.6, link_margin_db: 6.4, q: 0.33, min_margin_db: 1.2, rounding_db: 1}
      - name: short-term
        level: -134
        unit: dBW
        reference_bandwidth_khz: 6000
        percent: 0.0125
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -210.1, link_margin_db: 9.1, q: 1, min_margin_db: 1.2, rounding_db: 1}
    interpolate:
      source: SA.1026-4 Table 1 Note 1
      between: [short-term, long-term]
      at_percent: [0.03, 0.1, 0.3, 1, 3, 10]

  - id: sa1026-7800-recorded
    title: 7.8 GHz earth station, recorded data
    source: SA.1026-4 Table 1
    station_type: leo-7800-recorded
    band_low_mhz: 7750
    band_high_mhz: 7850
    receivers: [ground]
    pointing: leo
    gain_dbi: 55.2
    altitude_km: 832
    sharing: aggregate
    criteria:
      - name: long-term
        level: -144
        unit: dBW
        reference_bandwidth_khz: 10000
        percent: 20
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -206, link_margin_db: 2.4, q: 0.33, min_margin_db: 1.2, rounding_db: 1}
      - name: short-term
        level: -129
        unit: dBW
        reference_bandwidth_khz: 10000
        percent: 0.0125
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -206.8, link_margin_db: 8.2, q: 1, min_margin_db: 1.2, rounding_db: 1}
    interpolate:
      source: SA.1026-4 Table 1 Note 1
      between: [short-term, long-term]
      at_percent: [0.03, 0.1, 0.3, 1, 3, 10]

  - id: sa1026-7800-high-rate
    title: 7.8 GHz earth station, high-rate data
    source: SA.1026-4 Table 1
    station_type: leo-7800-high-rate
    band_low_mhz: 7750
    band_high_mhz: 7850
    receivers: [ground]
    pointing: leo
    gain_dbi: 41.7
    altitude_km: 828
    sharing: aggregate
    criteria:
      - name: long-term
        level: -137
        unit: dBW
        reference_bandwidth_khz: 10000
        percent: 20
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -208, link_margin_db: 10.1, q: 0.33, min_margin_db: 1.2, rounding_db: 1}
      - name: short-term
        level: -126
        unit: dBW
        reference_bandwidth_khz: 10000
        percent: 0.0125
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -208.8, link_margin_db: 13.2, q: 1, min_margin_db: 1.2, rounding_db: 1}
    interpolate:
      source: SA.1026-4 Table 1 Note 1
      between: [short-term, long-term]
      at_percent: [0.03, 0.1, 0.3, 1, 3, 10]

  - id: sa1026-8200-a
    title: 8 GHz earth station, recorded data at 325 Mbit/s (system A)
    source: SA.1026-4 Table 1
    station_type: leo-8200-a
    band_low_mhz: 8025
    band_high_mhz: 8400
    receivers: [ground]
    pointing: leo
    gain_dbi: 54.8
    altitude_km: 750
    sharing: aggregate
    criteria:
      - name: long-term
        level: -145
        unit: dBW
        reference_bandwidth_khz: 10000
        percent: 20
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -211.6, link_margin_db: 5.1, q: 0.33, min_margin_db: 1.2, rounding_db: 1}
      - name: short-term
        level: -133
        unit: dBW
        reference_bandwidth_khz: 10000
        percent: 0.0125
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -211.6, link_margin_db: 9.1, q: 1, min_margin_db: 1.2, rounding_db: 1}
    interpolate:
      source: SA.1026-4 Table 1 Note 1
      between: [short-term, long-term]
      at_percent: [0.03, 0.1, 0.3, 1, 3, 10]

  - id: sa1026-8200-b
    title: 8 GHz earth station, recorded data at 200 Mbit/s (system B)
    source: SA.1026-4 Table 1
    station_type: leo-8200-b
    band_low_mhz: 8025
    band_high_mhz: 8400
    receivers: [ground]
    pointing: leo
    gain_dbi: 41.7
    altitude_km: 850
    sharing: aggregate
    criteria:
      - name: long-term
        level: -135
        unit: dBW
        reference_bandwidth_khz: 10000
        percent: 20
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -208.6, link_margin_db: 9, q: 0.33, min_margin_db: 1.2, rounding_db: 1}
        oddity: The printed level follows if q is 0.6, which is system C's value. The two seem to be swapped.
      - name: short-term
        level: -127
        unit: dBW
        reference_bandwidth_khz: 10000
        percent: 0.0125
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -208.6, link_margin_db: 11.5, q: 1, min_margin_db: 1.2, rounding_db: 1}
    interpolate:
      source: SA.1026-4 Table 1 Note 1
      between: [short-term, long-term]
      at_percent: [0.03, 0.1, 0.3, 1, 3, 10]

  - id: sa1026-8200-c
    title: 8 GHz earth station, direct readout at 20 Mbit/s (system C)
    source: SA.1026-4 Table 1
    station_type: leo-8200-c
    band_low_mhz: 8025
    band_high_mhz: 8400
    receivers: [ground]
    pointing: leo
    gain_dbi: 42.5
    altitude_km: 750
    sharing: aggregate
    criteria:
      - name: long-term
        level: -139
        unit: dBW
        reference_bandwidth_khz: 10000
        percent: 20
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -203.9, link_margin_db: 3.8, q: 0.6, min_margin_db: 1.2, rounding_db: 1}
        oddity: The printed level follows if q is 0.33, which is system B's value. The two seem to be swapped.
      - name: short-term
        level: -129
        unit: dBW
        reference_bandwidth_khz: 10000
        percent: 0.0125
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -204.2, link_margin_db: 6.5, q: 1, min_margin_db: 1.2, rounding_db: 1}
    interpolate:
      source: SA.1026-4 Table 1 Note 1
      between: [short-term, long-term]
      at_percent: [0.03, 0.1, 0.3, 1, 3, 10]

  - id: sa1026-26000-recorded
    title: 26 GHz earth station, recorded data
    source: SA.1026-4 Table 1
    station_type: leo-26000-recorded
    band_low_mhz: 25500
    band_high_mhz: 27000
    receivers: [ground]
    pointing: leo
    gain_dbi: 55.2
    altitude_km: 822
    sharing: aggregate
    criteria:
      - name: long-term
        level: -135
        unit: dBW
        reference_bandwidth_khz: 10000
        percent: 20
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -200.1, link_margin_db: 3.4, q: 0.33, min_margin_db: 1.2, rounding_db: 1}
      - name: short-term
        level: -119
        unit: dBW
        reference_bandwidth_khz: 10000
        percent: 0.0125
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -201.1, link_margin_db: 12.1, q: 1, min_margin_db: 1.2, rounding_db: 1}
    interpolate:
      source: SA.1026-4 Table 1 Note 1
      between: [short-term, long-term]
      at_percent: [0.03, 0.1, 0.3, 1, 3, 10]

  - id: sa1026-26000-direct
    title: 26 GHz earth station, direct readout
    source: SA.1026-4 Table 1
    station_type: leo-26000-direct
    band_low_mhz: 25500
    band_high_mhz: 27000
    receivers: [ground]
    pointing: leo
    gain_dbi: 42.5
    altitude_km: 822
    sharing: aggregate
    criteria:
      - name: long-term
        level: -139
        unit: dBW
        reference_bandwidth_khz: 10000
        percent: 20
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -200.1, link_margin_db: 1.7, q: 0.33, min_margin_db: 1.2, rounding_db: 1}
      - name: short-term
        level: -121
        unit: dBW
        reference_bandwidth_khz: 10000
        percent: 0.0125
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -201.1, link_margin_db: 10.4, q: 1, min_margin_db: 1.2, rounding_db: 1}
    interpolate:
      source: SA.1026-4 Table 1 Note 1
      between: [short-term, long-term]
      at_percent: [0.03, 0.1, 0.3, 1, 3, 10]

  - id: sa1026-26000-high-speed
    title: 26 GHz earth station, high-speed direct readout
    source: SA.1026-4 Table 1
    station_type: leo-26000-high-speed
    band_low_mhz: 25500
    band_high_mhz: 27000
    receivers: [ground]
    pointing: leo
    gain_dbi: 42.5
    altitude_km: 698
    sharing: aggregate
    criteria:
      - name: long-term
        level: -136
        unit: dBW
        reference_bandwidth_khz: 10000
        percent: 20
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -201.2, link_margin_db: 4, q: 0.33, min_margin_db: 1.2, rounding_db: 1}
      - name: short-term
        level: -122
        unit: dBW
        reference_bandwidth_khz: 10000
        percent: 0.0125
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -204.2, link_margin_db: 12.1, q: 1, min_margin_db: 1.2, rounding_db: 1}
        oddity: Annex 1 prints −123 dBW where Table 1 prints −122 dBW.
    interpolate:
      source: SA.1026-4 Table 1 Note 1
      between: [short-term, long-term]
      at_percent: [0.03, 0.1, 0.3, 1, 3, 10]

  - id: sa1026-26000-stored
    title: 26 GHz earth station, stored mission data
    source: SA.1026-4 Table 1
    station_type: leo-26000-stored
    band_low_mhz: 25500
    band_high_mhz: 27000
    receivers: [ground]
    pointing: leo
    gain_dbi: 58.2
    altitude_km: 828
    sharing: aggregate
    criteria:
      - name: long-term
        level: -126
        unit: dBW
        reference_bandwidth_khz: 10000
        percent: 20
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -203.1, link_margin_db: 23.9, q: 0.33, min_margin_db: 1.2, rounding_db: 1}
      - name: short-term
        level: -107
        unit: dBW
        reference_bandwidth_khz: 10000
        percent: 0.0125
        time_base: reception
        min_elevation_deg: 5
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -203.8, link_margin_db: 26.8, q: 1, min_margin_db: 1.2, rounding_db: 1}
    interpolate:
      source: SA.1026-4 Table 1 Note 1
      between: [short-term, long-term]
      at_percent: [0.03, 0.1, 0.3, 1, 3, 10]
