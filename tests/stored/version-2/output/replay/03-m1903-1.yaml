# Recommendation ITU-R M.1903-1: aggregate interference at the output of a GPS L1 aviation receiver's passive antenna.
# The threshold rises with the interferer's bandwidth, so each rule limits the power in several bandwidths at once.
# A carrier meets the limit in 700 Hz first, and an emission wider than 100 kHz the limit in 1 MHz.
# A nominal level uses M.1318's path model. As there, exceeding a level calls for a closer study.
version: 1
rules:
  - id: m1903-l1-tracking
    title: GPS L1 aviation receiver (SBAS or GBAS category I), tracking
    source: M.1903-1
    station_type: gps-l1-tracking
    band_low_mhz: 1565.42
    band_high_mhz: 1585.42
    receivers: [ground, air]
    pointing: omni
    gain_dbi: 0
    sharing: aggregate
    excludes_pulsed: true
    excluded_services: [radionavigation-satellite]
    counts_unwanted_emissions: true
    takes_protection_margin: true
    note: >-
      These figures are second-hand: one transcription and the Chinese standard GB/T 45435-2025 agree. They include no
      safety margin. Give yours as the station's protection_margin_db. The levels in 700 Hz, 10 kHz and 1 MHz are the
      Recommendation's. The others follow a straight line against the logarithm of the bandwidth, to within 0.5 dB.
    criteria:
      - {name: narrowband, level: -150.5, unit: dBW, reference_bandwidth_khz: 0.7, time_base: nominal, if_exceeded: study}
      - {name: in-1-khz, level: -149.6, unit: dBW, reference_bandwidth_khz: 1, time_base: nominal, if_exceeded: study}
      - {name: in-1.5-khz, level: -148.5, unit: dBW, reference_bandwidth_khz: 1.5, time_base: nominal, if_exceeded: study}
      - {name: in-2.2-khz, level: -147.5, unit: dBW, reference_bandwidth_khz: 2.2, time_base: nominal, if_exceeded: study}
      - {name: in-3.2-khz, level: -146.5, unit: dBW, reference_bandwidth_khz: 3.2, time_base: nominal, if_exceeded: study}
      - {name: in-4.7-khz, level: -145.5, unit: dBW, reference_bandwidth_khz: 4.7, time_base: nominal, if_exceeded: study}
      - {name: in-6.8-khz, level: -144.6, unit: dBW, reference_bandwidth_khz: 6.8, time_base: nominal, if_exceeded: study}
      - {name: in-10-khz, level: -143.5, unit: dBW, reference_bandwidth_khz: 10, time_base: nominal, if_exceeded: study}
      - {name: in-15-khz, level: -143.0, unit: dBW, reference_bandwidth_khz: 15, time_base: nominal, if_exceeded: study}
      - {name: in-24-khz, level: -142.4, unit: dBW, reference_bandwidth_khz: 24, time_base: nominal, if_exceeded: study}
      - {name: in-38-khz, level: -141.8, unit: dBW, reference_bandwidth_khz: 38, time_base: nominal, if_exceeded: study}
      - {name: in-62-khz, level: -141.2, unit: dBW, reference_bandwidth_khz: 62, time_base: nominal, if_exceeded: study}
      - {name: wideband, level: -140.5, unit: dBW, reference_bandwidth_khz: 1000, time_base: nominal, if_exceeded: study}

  - id: m1903-l1-acquisition
    title: GPS L1 aviation receiver (SBAS or GBAS category I), acquisition
    source: M.1903-1
    station_type: gps-l1-acquisition
    band_low_mhz: 1565.42
    band_high_mhz: 1585.42
    receivers: [ground, air]
    pointing: omni
    gain_dbi: 0
    sharing: aggregate
    excludes_pulsed: true
    excluded_services: [radionavigation-satellite]
    counts_unwanted_emissions: true
    takes_protection_margin: true
    note: >-
      These figures are second-hand: one transcription and the Chinese standard GB/T 45435-2025 agree. They include no
      safety margin. Give yours as the station's protection_margin_db. The levels in 700 Hz, 10 kHz and 1 MHz are the
      Recommendation's. The others follow a straight line against the logarithm of the bandwidth, to within 0.5 dB.
    criteria:
      - {name: narrowband, level: -156.5, unit: dBW, reference_bandwidth_khz: 0.7, time_base: nominal, if_exceeded: study}
      - {name: in-1-khz, level: -155.6, unit: dBW, reference_bandwidth_khz: 1, time_base: nominal, if_exceeded: study}
      - {name: in-1.5-khz, level: -154.5, unit: dBW, reference_bandwidth_khz: 1.5, time_base: nominal, if_exceeded: study}
      - {name: in-2.2-khz, level: -153.5, unit: dBW, reference_bandwidth_khz: 2.2, time_base: nominal, if_exceeded: study}
      - {name: in-3.2-khz, level: -152.5, unit: dBW, reference_bandwidth_khz: 3.2, time_base: nominal, if_exceeded: study}
      - {name: in-4.7-khz, level: -151.5, unit: dBW, reference_bandwidth_khz: 4.7, time_base: nominal, if_exceeded: study}
      - {name: in-6.8-khz, level: -150.6, unit: dBW, reference_bandwidth_khz: 6.8, time_base: nominal, if_exceeded: study}
      - {name: in-10-khz, level: -149.5, unit: dBW, reference_bandwidth_khz: 10, time_base: nominal, if_exceeded: study}
      - {name: in-15-khz, level: -149.0, unit: dBW, reference_bandwidth_khz: 15, time_base: nominal, if_exceeded: study}
      - {name: in-24-khz, level: -148.4, unit: dBW, reference_bandwidth_khz: 24, time_base: nominal, if_exceeded: study}
      - {name: in-38-khz, level: -147.8, unit: dBW, reference_bandwidth_khz: 38, time_base: nominal, if_exceeded: study}
      - {name: in-62-khz, level: -147.2, unit: dBW, reference_bandwidth_khz: 62, time_base: nominal, if_exceeded: study}
      - {name: wideband, level: -146.5, unit: dBW, reference_bandwidth_khz: 1000, time_base: nominal, if_exceeded: study}
