"""The paper's idea, tested on the two other tree problems that it names.

The idea is that a biased encoding helps when good trees resemble the ones that it favours.

    problems      random instances of each problem, with their optima
    _objectives   their cost functions, compiled
    runs          the design of the experiment, and its runs
    report        its table and figure
"""
