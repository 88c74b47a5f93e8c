"""Compare a pymoo algorithm and a DEAP loop of your own with HEDA_CS.

python examples/compare_algorithms.py [FOLDER]
"""

import sys

from deap import algorithms, base, tools
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling

import deap_nipfsp
from pymoo_nipfsp.study import run_study, write_report

my_ga = GA(
    pop_size=20,
    sampling=PermutationRandomSampling(),
    crossover=OrderCrossover(),
    mutation=InversionMutation(),
)


def my_deap_loop(problem, *, seed, generations, time):
    """The study has seeded `random`. It sets `time` only where the budget is one of time."""
    toolbox = deap_nipfsp.register(base.Toolbox(), problem.instance)
    best = tools.HallOfFame(1)
    algorithms.eaMuPlusLambda(
        toolbox.population(n=20),
        toolbox,
        mu=20,
        lambda_=20,
        cxpb=0.6,
        mutpb=0.4,
        ngen=generations,
        halloffame=best,
        verbose=False,
    )
    return best[0]


# Worker processes import this file, so with workers=2 the study must stand under this line.
if __name__ == "__main__":
    results = run_study(
        ["ta001", "ta002"],
        {"HEDA_CS": "heda-cs", "my GA": my_ga, "my DEAP loop": my_deap_loop},
        sys.argv[1] if len(sys.argv) > 1 else "my-comparison",
        tightness=2,
        runs=2,
        generations=10,
    )
    for record in results.records:
        print(f"{record.instance}  {record.algorithm:<12}  seed {record.seed}  {record.value}")
    print(write_report(results))
