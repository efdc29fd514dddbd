"""A user's own problem. The release stored runs of it in own/, by

spu compare --problem knapsack.py:problem --algorithm nsga-ii --mu 6 --ps 0,1/4 --runs 2
--max-evaluations 60 --hypervolume-point 0,0 --results own
"""

import numpy as np

from spu_lib import Bits, FunctionProblem

profits = np.arange(8)
problem = FunctionProblem(lambda x: (x @ profits, (1 - x) @ profits[::-1]), Bits(8), ["max"] * 2)
