# Recommendation ITU-R RS.1263-1: meteorological aids at 403 MHz and 1680 MHz.
# Each level limits the sum of all sources at the antenna's output. Each percentage is of one flight.
# A `derivation` holds Annex 1's inputs (Tables 3 to 5) to its equations 1 to 3. Only `rules verify` reads it.
version: 1
oddities:
  - RS.1263 has a later edition, RS.1263-3 (2023). These rules are those of RS.1263-1.
rules:
  - id: rs1263-rdf
    title: Radiosonde receiver with radio direction finding
    source: RS.1263-1 Table 1
    station_type: radiosonde-rdf
    band_low_mhz: 1668.4
    band_high_mhz: 1700
    receivers: [ground]
    pointing: flight
    gain_dbi: 28
    sharing: aggregate
    criteria:
      - name: lock-loss
        level: -135.3
        unit: dBW
        reference_bandwidth_khz: 1300
        percent: 0.02
        time_base: flight
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -200.5, link_margin_db: 5.5, total_percent: 0.08, time_share: 0.25}
      - name: data-loss
        level: -139.4
        unit: dBW
        reference_bandwidth_khz: 1300
        percent: 0.8
        time_base: flight
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -200.5, link_margin_db: 0.5, total_percent: 13.5, time_share: 0.0625}
      - name: long-term
        level: -155.2
        unit: dBW
        reference_bandwidth_khz: 1300
        percent: 20
        time_base: flight
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -200.5, link_margin_db: 0.5, q: 0.33333, min_i_over_n_db: -10}

  - id: rs1263-gps
    title: GPS radiosonde receiver
    source: RS.1263-1 Table 1
    station_type: radiosonde-gps
    band_low_mhz: 1675
    band_high_mhz: 1683
    receivers: [ground]
    pointing: flight
    gain_dbi: 26
    sharing: aggregate
    criteria:
      - name: lock-loss
        level: -137.2
        unit: dBW
        reference_bandwidth_khz: 150
        percent: 0.025
        time_base: flight
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -197.4, link_margin_db: 9, total_percent: 0.1, time_share: 0.25}
      - name: data-loss
        level: -145.7
        unit: dBW
        reference_bandwidth_khz: 150
        percent: 0.125
        time_base: flight
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -197.4, link_margin_db: 3, total_percent: 2, time_share: 0.0625}
      - name: long-term
        level: -152.6
        unit: dBW
        reference_bandwidth_khz: 150
        percent: 20
        time_base: flight
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -197.4, link_margin_db: 3, q: 0.33333, min_i_over_n_db: -10}

  - id: rs1263-navaid-directional
    title: NAVAID radiosonde receiver, directional antenna
    source: RS.1263-1 Table 1
    station_type: radiosonde-directional
    band_low_mhz: 400.15
    band_high_mhz: 406
    receivers: [ground]
    pointing: flight
    gain_dbi: 8
    sharing: aggregate
    criteria:
      - name: lock-loss
        level: -141.9
        unit: dBW
        reference_bandwidth_khz: 300
        percent: 0.02
        time_base: flight
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -200.9, link_margin_db: 5.6, total_percent: 0.08, time_share: 0.25}
        oddity: Table 4 prints a margin of 5.6 dB, but its C/N0 of 13.6 dB and its minimum of 7 dB give 6.6 dB.
      - name: data-loss
        level: -149.6
        unit: dBW
        reference_bandwidth_khz: 300
        percent: 0.2
        time_base: flight
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -200.9, link_margin_db: 1.6, total_percent: 1, time_share: 0.0625}
        oddity: The percentage is printed as 0.2 %, but 6.25 % of Table 3's total of 1 % is 0.0625 %.
      - name: long-term
        level: -156.1
        unit: dBW
        reference_bandwidth_khz: 300
        percent: 20
        time_base: flight
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -200.9, link_margin_db: 1.6, q: 0.33333, min_i_over_n_db: -10}

  - id: rs1263-navaid-omni
    title: NAVAID radiosonde receiver, omnidirectional antenna
    source: RS.1263-1 Table 1
    station_type: radiosonde-omni
    band_low_mhz: 400.15
    band_high_mhz: 406
    receivers: [ground]
    pointing: omni
    gain_dbi: 2
    sharing: aggregate
    criteria:
      - name: data-loss
        level: -154.4
        unit: dBW
        reference_bandwidth_khz: 300
        percent: 0.2
        time_base: flight
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -200.9, link_margin_db: 0.6, total_percent: 1, time_share: 0.0625}
        oddity: The percentage is printed as 0.2 %, but 6.25 % of Table 3's total of 1 % is 0.0625 %.
      - name: long-term
        level: -156.1
        unit: dBW
        reference_bandwidth_khz: 300
        percent: 20
        time_base: flight
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -200.9, link_margin_db: 0.6, q: 0.33333, min_i_over_n_db: -10}

  - id: rs1263-dropsonde
    title: Airborne dropsonde receiver
    source: RS.1263-1 Table 2
    station_type: dropsonde
    band_low_mhz: 400.15
    band_high_mhz: 406
    receivers: [air]
    pointing: omni
    gain_dbi: 0
    sharing: aggregate
    criteria:
      - name: data-loss
        level: -161.6
        unit: dBW
        reference_bandwidth_khz: 20
        percent: 0.06
        time_base: flight
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -202.5, link_margin_db: 2.1, total_percent: 1, time_share: 0.0625}
      - name: long-term
        level: -168.9
        unit: dBW
        reference_bandwidth_khz: 20
        percent: 20
        time_base: flight
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -202.5, link_margin_db: 2.1, q: 0.33333, min_i_over_n_db: -10}

  - id: rs1263-rocketsonde
    title: Rocketsonde receiver
    source: RS.1263-1 Table 2
    station_type: rocketsonde
    band_low_mhz: 400.15
    band_high_mhz: 406
    receivers: [ground]
    pointing: flight
    gain_dbi: 20
    sharing: aggregate
    criteria:
      - name: lock-loss
        level: -116.9
        unit: dBW
        reference_bandwidth_khz: 3000
        percent: 0.02
        time_base: flight
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -200.5, link_margin_db: 18.9, total_percent: 0.08, time_share: 0.25}
      - name: data-loss
        level: -122.1
        unit: dBW
        reference_bandwidth_khz: 3000
        percent: 0.06
        time_base: flight
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -200.5, link_margin_db: 13.85, total_percent: 1, time_share: 0.0625}
      - name: long-term
        level: -135.6
        unit: dBW
        reference_bandwidth_khz: 3000
        percent: 20
        time_base: flight
        interferers: [ground, air, space]
        derivation: {noise_dbw_hz: -200.5, link_margin_db: 13.85, q: 0.33333, min_i_over_n_db: -10}
