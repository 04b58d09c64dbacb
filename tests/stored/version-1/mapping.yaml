version: 1
columns:
  assignment_id: ID
  frequency_mhz: {column: QRG, unit: kHz}
  bandwidth_khz: {column: BW, unit: kHz}
  eirp_dbw: {column: EIRP, unit: dBW}
constants:
  height_m: 30
