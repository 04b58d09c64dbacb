# Recommendation ITU-R M.1318-1: continuous interference into satellite-navigation (RNSS) receivers.
# It gives a model and no levels. Each station brings threshold_dbw_hz, protection_margin_db and, if it has one,
# background_dbw_hz. Exceeding the limit calls for a closer study (recommends 2).
version: 1
rules:
  - id: m1318-1164
    title: Satellite-navigation receiver, 1164 MHz
    source: M.1318-1 Annex 1
    station_type: rnss-1164
    band_low_mhz: 1164
    band_high_mhz: 1215
    receivers: [ground, air]
    pointing: omni
    gain_dbi: 0
    sharing: aggregate
    excludes_pulsed: true
    excluded_services: [radionavigation-satellite]
    counts_unwanted_emissions: true
    criteria:
      - name: continuous
        level: from-station
        unit: dBW
        reference_bandwidth_khz: 0.001
        time_base: nominal
        free_space_in_line_of_sight: true
        interferers: [ground, air, space]
        if_exceeded: study

  - id: m1318-1215
    title: Satellite-navigation receiver, 1215 MHz
    source: M.1318-1 Annex 1
    station_type: rnss-1215
    band_low_mhz: 1215
    band_high_mhz: 1300
    receivers: [ground, air]
    pointing: omni
    gain_dbi: 0
    sharing: aggregate
    excludes_pulsed: true
    excluded_services: [radionavigation-satellite]
    counts_unwanted_emissions: true
    criteria:
      - name: continuous
        level: from-station
        unit: dBW
        reference_bandwidth_khz: 0.001
        time_base: nominal
        free_space_in_line_of_sight: true
        interferers: [ground, air, space]
        if_exceeded: study

  - id: m1318-1559
    title: Satellite-navigation receiver, 1559 MHz
    source: M.1318-1 Annex 1
    station_type: rnss-1559
    band_low_mhz: 1559
    band_high_mhz: 1610
    receivers: [ground, air]
    pointing: omni
    gain_dbi: 0
    sharing: aggregate
    excludes_pulsed: true
    excluded_services: [radionavigation-satellite]
    counts_unwanted_emissions: true
    criteria:
      - name: continuous
        level: from-station
        unit: dBW
        reference_bandwidth_khz: 0.001
        time_base: nominal
        free_space_in_line_of_sight: true
        interferers: [ground, air, space]
        if_exceeded: study

  - id: m1318-5010
    title: Satellite-navigation receiver, 5010 MHz
    source: M.1318-1 Annex 1
    station_type: rnss-5010
    band_low_mhz: 5010
    band_high_mhz: 5030
    receivers: [ground, air]
    pointing: omni
    gain_dbi: 0
    sharing: aggregate
    excludes_pulsed: true
    excluded_services: [radionavigation-satellite]
    counts_unwanted_emissions: true
    criteria:
      - name: continuous
        level: from-station
        unit: dBW
        reference_bandwidth_khz: 0.001
        time_base: nominal
        free_space_in_line_of_sight: true
        interferers: [ground, air, space]
        if_exceeded: study
