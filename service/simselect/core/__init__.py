"""Statistics, measures, procedures and stops. NumPy and SciPy only.

Everything here maximises, and works on a stack of repetitions at once: arrays are
(repetitions, designs), and a repetition is called a row. The service passes one, a study thousands.

The words are the field's, but for these:

    comparison  one claim behind a selection: this design is ahead of that one, or inside or
                outside a limit. It has a gap, and two sides, the samples ahead and behind.
    tolerance   how far a claim may be wrong and still count: the indifference, or a limit's own.
    strength    gap plus tolerance, over the margin of error. A stop needs 1 in every comparison.
    settled     a result with no earlier replication of its design still out.
    load        a design's results and pending runs together.
    flat        a sample whose results are all equal. That does not prove it constant.
    outlier     the size of a rare result that a flat sample may not have shown yet.
"""
