"""Statistics, measures, procedures and stopping rules. NumPy and SciPy only.

Everything here maximises, and works on a stack of repetitions at once: arrays are
(repetitions, designs). The service passes one repetition, the study thousands.
"""
