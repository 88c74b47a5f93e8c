"""From a table of hours to a timetable, for a line on which no machine may pause."""

from pymoo.optimize import minimize

from pymoo_nipfsp import HEDA_CS, NIPFSP, Instance

instance = Instance(
    processing_times=[[3, 6, 2], [5, 4, 3], [2, 7, 4], [6, 3, 2], [4, 5, 5], [1, 4, 3]],
    due_dates=[24, 18, 30, 36, 20, 12],
    job_names=["Bowls", "Cups", "Jugs", "Plates", "Teapots", "Vases"],
    machine_names=["Press", "Kiln", "Glaze"],
)
problem = NIPFSP(instance)
result = minimize(problem, HEDA_CS(), ("n_gen", 20), seed=1)

schedule = problem.schedule(result.X)
print(schedule, end="\n\n")
kiln = instance.machine_names.index("Kiln")
for job in schedule.sequence:
    start, end = schedule.start[job, kiln], schedule.end[job, kiln]
    print(f"{instance.job_names[job]:<8} in the kiln from {start:>2} to {end:>2}")
