"""The modules of the releases that put no list of their files on a board. No name is ever added."""

_BY_FOLDER = {
    "": """
        __init__ _ads111x _bus _checks _clock _compat _errors _frames _general _group _i2c _inputs _kernel
        _kernel_viper _loader _max31856_modes _max31856_setup _max3185x _multiplexer _names _options
        _reading _refusal _sensor _thermocouple _timed_adc _tolerance _tolerance_data _units _wiring _words
        ads1115 ads1118 ads1220 analog calibration cold_junction driver faults filters max31850 max31855
        max31856 max6675 mcp342x mcp9600 multiplexer testing
    """,
    "_ads/": "__init__ ads111x inputs stream timed",
    "_convert/": "__init__ backend errors kernel kernel_viper loader thermocouple units",
    "_port/": "__init__ adc bus clock i2c metronome onewire pins spi",
    "_sensing/": """
        __init__ advice alarms capture contract frames given group interpreter lookalikes measurement
        reading sensor stream wiring
    """,
    "_tables/": """
        __init__ a a2 a3 au_pt b c c_68 d e e_1968 g irrh40_ir j k k_1968 kp_aufe kp_aufe_1968 l_gost m
        m_gost n p pt_pd ptmo ptrh40_20 r s t t_1968
    """,
    "_wire/": "__init__ data tolerance",
    "max31856/": "__init__ _continuous _on_chip _output _pacing _registers",
}

# By their paths from lib/tc, with no ending.
MODULES = frozenset(folder + name for folder, names in _BY_FOLDER.items() for name in names.split())
