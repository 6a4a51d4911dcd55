"""Linear relaxations. Floating point only advises: every deduction is an exact integer row."""
