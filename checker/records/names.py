"""Other names for the columns. Each list is in order of preference; units and punctuation are left out."""

_FREQUENCY = "frequency|freq|centre frequency|center frequency|centre freq|center freq|assigned frequency"

OTHER_NAMES = {
    "assignment_id": "assignment|assignment no|assignment number|assignment ref|id|identifier|record id|link id|"
    "licence id|license id|licence number|license number|licence no|license no|licence|license|reference|ref|call sign",
    "frequency_mhz": f"{_FREQUENCY}|carrier frequency|frequence|frequenz|frecuencia|frequenza|centre|center|f",
    "frequency_low_mhz": "freq low|low frequency|lower frequency|frequency lower|low freq|min frequency|frequency min|"
    "freq min|min freq|start frequency|frequency start|frequency from|lower edge|f low|f min",
    "frequency_high_mhz": "freq high|high frequency|upper frequency|frequency upper|high freq|max frequency|"
    "frequency max|freq max|max freq|stop frequency|end frequency|frequency stop|frequency end|frequency to|"
    "upper edge|f high|f max",
    "bandwidth_khz": "bw|necessary bandwidth|occupied bandwidth|emission bandwidth|channel bandwidth|channel width|"
    "largeur de bande|bandbreite|ancho de banda",
    "emission": "emission designator|emission designation|designation of emission|designator|emission code|"
    "emission class|class of emission|emissions",
    "eirp_dbw": "max eirp|maximum eirp|eirp max|peak eirp|pire",
    "erp_dbw": "max erp|maximum erp|erp max",
    "power_dbw": "output power|pwr|puissance|leistung|potencia",
    "line_loss_db": "feeder loss|feeder losses|cable loss|feed loss|line losses|total losses|losses|loss",
    "latitude_deg": "lat|latitud|breitengrad",
    "longitude_deg": "lon|long|lng|longitud|langengrad",
    "height_m": "height agl|height above ground|height above ground level|agl|hauteur|hauteur antenne|antennenhohe",
    "ground_elevation_m": "site elevation|ground level|ground height|site height|site altitude|ground altitude|"
    "terrain elevation|terrain height|ground elev|ground elevation amsl|ground elevation asl|elevation|elev|ground",
    "radius_km": "radius of operation|operating radius|service radius|area radius",
    "gain_dbi": "peak gain|max gain|maximum gain",
    "azimuth_deg": "az|azi|azim|azimut|bearing",
    "elevation_deg": "elevation angle|elev angle|elev|el|uptilt",
    "beamwidth_deg": "3 db beamwidth|half power beamwidth|horizontal beamwidth|h beamwidth|hpbw",
    "gso_longitude_deg": "gso lon|gso long|geo longitude|orbital position|orbital longitude|satellite longitude",
    "altitude_km": "orbit altitude|orbital altitude|satellite altitude",
    "inclination_deg": "orbit inclination|orbital inclination|incl",
    "norad_id": "norad|norad cat id|norad number|norad catalog number|norad catalogue number",
    "count": "number of transmitters|number of satellites",
    "unwanted_eirp_dbw_mhz": "unwanted eirp density",
    "licensee": "licensee name|licencee|licence holder|license holder|holder|operator|owner|titulaire",
    "direction": "tx rx|rx tx",
    "status": "licence status|license status|assignment status|statut",
    "valid_to": "valid until|expiry date|expiration date|date of expiry|licence expiry|license expiry|expiry|expires|"
    "expiration|end date",
    "name": "satellite name|satellite|sat name|call sign|station name|site name|link name|transmitter name|tx name",
    "licence": "license|licence number|license number|licence no|license no|licence id|license id|licence ref",
    "mask": "emission mask|spectrum mask|spectral mask|mask id",
    "rx_latitude_deg": "rx lat|receiver latitude|receiver lat|receive latitude|far end latitude|far end lat|"
    "latitude rx|lat rx|remote latitude|remote lat",
    "rx_longitude_deg": "rx lon|rx long|rx lng|receiver longitude|receiver lon|receive longitude|far end longitude|"
    "far end lon|longitude rx|lon rx|long rx|remote longitude|remote lon",
    "station_id": "station|id|station name|name|site id|site",
    "station_type": "type|receiver type",
    "min_elevation_deg": "minimum elevation|min elevation angle|minimum elevation angle|elevation mask",
    "noise_temperature_k": "system noise temperature|noise temp|system temperature|tsys",
    "delta_n": "δn",
    "off_axis_deg": "off axis angle|angle",
    "expires": "expiry|expiry date|valid to|valid until|until",
    "flight_id": "flight",
}

# Words that may stand before or after a quantity's name and change nothing.
PREFIXES = ("transmitter", "transmit", "tx", "antenna", "ant", "site", "station")
SUFFIXES = ("wgs84", "tx")

# Names that mean different things in different registers.
AMBIGUOUS = {
    "elevation": ("ground_elevation_m", "may be the ground's height or the antenna's angle"),
    "elev": ("ground_elevation_m", "may be the ground's height or the antenna's angle"),
    "antennaelevation": ("ground_elevation_m", "may be the ground's height, or the antenna's height or angle"),
    "altitude": ("ground_elevation_m", "may be that of the ground, of an aircraft or of an orbit"),
    "tilt": ("elevation_deg", "may be positive upward or downward"),
}
