"""The choice between the two kernels, made once."""

import sys

from tc._compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from tc._convert.kernel import FLOAT as FLOAT
    from tc._convert.kernel import convert as convert
    from tc._convert.kernel import convert_block as convert_block

    BACKEND: str
elif sys.implementation.name == "cpython":
    from tc._convert import kernel
    from tc._convert.kernel import FLOAT, convert_block

    BACKEND = "python"

    def convert(tables, emf, cold, mode):
        """Turn down other kinds of number, such as NumPy's short ones, which overflow without a word."""
        if type(emf) in (int, float) and type(cold) in (int, float):
            return kernel.convert(tables, emf, cold, mode)
        return -0x3FFFFFFF  # tc.INVALID

else:
    try:
        from tc._convert.kernel_viper import FLOAT, convert, convert_block

        BACKEND = "viper"
    except Exception:  # left out, no viper here, built for another processor, or no RAM for machine code
        from tc._convert.kernel import FLOAT, convert, convert_block  # noqa: F401

        BACKEND = "python"
