"""Search: learning across designs from their parameters. docs/search.md has the method.

Unlike the rest of the core, this works on one repetition. Its words:

    axis        one parameter and its values.
    point       a design, as the index of its value on each axis; arrays are (points, axes).
    condition   one entry of `where`. Its residual is 0 where it is met.
    evidence    the statistics of the designs that have been tried.
    surface     the model of one output over the space; its tuning is the kernel's constants.
    belief      what the surfaces say of the best design, among some candidates.
    past        the evidence of a series' earlier experiments, with their contexts.
    era         some experiments of a series between which the plant did not change unseen.
"""
