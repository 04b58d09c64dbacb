# Recommendation ITU-R SA.1164-4: service links of data-collection systems on geostationary satellites.
# Each level limits one source alone. Note 6 gives aircraft the levels for satellites.
version: 1
oddities:
  - The elevations in the footnotes of SA.1164's Table 1 are read as minima.
rules:
  - id: sa1164-401
    title: Data-collection receiver on a geostationary satellite, 401 MHz
    source: SA.1164-4 Table 1
    station_type: dcs-satellite-401
    band_low_mhz: 401
    band_high_mhz: 403
    receivers: [gso]
    pointing: omni
    gain_dbi: 13.8
    sharing: single-entry
    equivalent_pfd_below_dbi: 20  # Notes 2 and 4
    criteria:
      - name: long-term-space
        level: -201.5
        unit: dBW
        reference_bandwidth_khz: 0.1
        percent: 20
        time_base: all
        min_elevation_deg: 3
        interferers: [space, air]
        derivation: {aggregate_dbw: -191.5, power_share: 0.9, sources: 9}
      - name: long-term-terrestrial
        level: -201.5
        unit: dBW
        reference_bandwidth_khz: 0.1
        percent: 20
        time_base: all
        min_elevation_deg: 3
        interferers: [ground]
      - name: short-term-space
        level: -186.4
        unit: dBW
        reference_bandwidth_khz: 0.1
        percent: 0.075
        time_base: all
        min_elevation_deg: 5
        interferers: [space, air]
      - name: short-term-terrestrial
        level: -187.7
        unit: dBW
        reference_bandwidth_khz: 0.1
        percent: 0.025
        time_base: all
        min_elevation_deg: 3
        interferers: [ground]

  - id: sa1164-460
    title: Data-collection earth station, 460 MHz
    source: SA.1164-4 Table 1
    station_type: dcs-earth-460
    band_low_mhz: 460
    band_high_mhz: 470
    receivers: [ground]
    pointing: fixed
    sharing: single-entry
    equivalent_pfd_below_dbi: 20  # Notes 2 and 4
    criteria:
      - name: long-term-space
        level: -207.5
        unit: dBW
        reference_bandwidth_khz: 0.1
        percent: 20
        time_base: all
        min_elevation_deg: 5
        interferers: [space, air]
      - name: long-term-terrestrial
        level: -187.5
        unit: dBW
        reference_bandwidth_khz: 0.1
        percent: 20
        time_base: all
        min_elevation_deg: 5
        interferers: [ground]
      - name: short-term-space
        level: -183.9
        unit: dBW
        reference_bandwidth_khz: 0.1
        percent: 0.01
        time_base: all
        min_elevation_deg: 3
        interferers: [space, air]
      - name: short-term-terrestrial
        level: -183.0
        unit: dBW
        reference_bandwidth_khz: 0.1
        percent: 0.045
        time_base: all
        min_elevation_deg: 3
        interferers: [ground]
      - name: coordination
        source: SA.1164-4 recommends 2
        level: -12.22
        unit: dB I/N
        reference_bandwidth_khz: 0.1
        time_base: peak
        interferers: [space]
        if_exceeded: study
        note: A rise of 6 % in the link's noise temperature. It triggers coordination, and is not a limit.

  - id: sa1164-1670
    title: Data-collection earth station, 1.7 GHz
    source: SA.1164-4 Table 1
    station_type: dcs-earth-1670
    band_low_mhz: 1670
    band_high_mhz: 1690
    receivers: [ground]
    pointing: fixed
    sharing: single-entry
    equivalent_pfd_below_dbi: 20  # Notes 2 and 4
    criteria:
      - name: long-term-space
        level: -218.8
        unit: dBW
        reference_bandwidth_khz: 0.1
        percent: 20
        time_base: all
        min_elevation_deg: 3
        interferers: [space, air]
      - name: long-term-terrestrial
        level: -198.8
        unit: dBW
        reference_bandwidth_khz: 0.1
        percent: 20
        time_base: all
        min_elevation_deg: 3
        interferers: [ground]
      - name: short-term-space
        level: -195.1
        unit: dBW
        reference_bandwidth_khz: 0.1
        percent: 0.0025
        time_base: all
        min_elevation_deg: 3
        interferers: [space, air]
      - name: short-term-terrestrial
        level: -194.3
        unit: dBW
        reference_bandwidth_khz: 0.1
        percent: 0.011
        time_base: all
        min_elevation_deg: 3
        interferers: [ground]
      - name: coordination
        source: SA.1164-4 recommends 2
        level: -12.22
        unit: dB I/N
        reference_bandwidth_khz: 0.1
        time_base: peak
        interferers: [space]
        if_exceeded: study
        note: A rise of 6 % in the link's noise temperature. It triggers coordination, and is not a limit.

  - id: sa1164-2025
    title: Data-collection receiver on a geostationary satellite, 2 GHz
    source: SA.1164-4 Table 1
    station_type: dcs-satellite-2025
    band_low_mhz: 2025
    band_high_mhz: 2110
    receivers: [gso]
    pointing: omni
    sharing: single-entry
    equivalent_pfd_below_dbi: 20  # Notes 2 and 4
    criteria:
      - name: long-term-space
        level: -211.2
        unit: dBW
        reference_bandwidth_khz: 0.1
        percent: 20
        time_base: all
        min_elevation_deg: 3
        interferers: [space, air]
      - name: long-term-terrestrial
        level: -194.3
        unit: dBW
        reference_bandwidth_khz: 0.1
        percent: 20
        time_base: all
        min_elevation_deg: 3
        interferers: [ground]
      - name: short-term-space
        level: -187.6
        unit: dBW
        reference_bandwidth_khz: 0.1
        percent: 0.0025
        time_base: all
        min_elevation_deg: 3
        interferers: [space, air]
      - name: short-term-terrestrial
        level: -186.7
        unit: dBW
        reference_bandwidth_khz: 0.1
        percent: 0.11
        time_base: all
        min_elevation_deg: 3
        interferers: [ground]
        oddity: The percentage is printed as 0.11 %, where the row above it in Table 1 has 0.011 %.

  - id: sa1164-401-pfd
    title: Power flux-density at the geostationary arc, 401 MHz
    source: SA.1164-4 Annex 2 Table 3
    band_low_mhz: 401
    band_high_mhz: 403
    receivers: [gso-arc]
    sharing: single-entry
    criteria:
      - name: pfd
        level: -201.8
        unit: dB(W/m2)
        reference_bandwidth_khz: 0.1
        time_base: peak
        interferers: [space]
        meant_for_services: [space-operation]
        note: Annex 2 is about the space-operation links of non-geostationary satellites.
        derivation: {aggregate_dbw: -191.5, power_share: 0.9, sources: 9, gain_dbi: 13.8, frequency_mhz: 402}
