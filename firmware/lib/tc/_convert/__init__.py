"""Between voltage and temperature. It knows no hardware and no clock."""
