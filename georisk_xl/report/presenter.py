"""From what an analysis found to its Report. Nothing here runs a model."""

from collections.abc import Mapping

from georisk_xl.analysis.bounds import Bound
from georisk_xl.analysis.findings import Findings
from georisk_xl.analysis.methods import METHODS
from georisk_xl.analysis.sheet import Study
from georisk_xl.problem.problem import Problem, ShownGround
from georisk_xl.report import charts
from georisk_xl.report.report import COUNT, DECIMAL, PERCENT, PROBABILITY, Fact, Report
from georisk_xl.report.sweep import add_sweep
from georisk_xl.version import __version__


def present(study: Study) -> Report:
    analysis, found = study.analysis, study.findings
    problem, options = analysis.problem, analysis.problem.options
    report = Report(analysis.sheet, f"{METHODS[options.method].title}: {analysis.sheet}")
    report.warnings += found.warnings
    _add_answer(report, problem, found, study.calls)
    _add_details(report, problem, found)
    _add_exhibits(report, problem, found)
    _add_bounds(report, study.bounds)
    if study.ground:
        _add_ground(report, study.ground)
    if analysis.sweep:
        add_sweep(report, analysis.sweep, study.swept)
    report.summary["warnings"] = report.warnings
    report.provenance = [
        Fact("Method", options.method),
        Fact("Seed", options.seed, "0"),
        *(Fact(key, value) for key, value in analysis.overrides.items() if key not in ("method", "seed")),
        Fact("GeoRisk XL version", __version__),
    ]
    titled = zip(("Model", "Variables", "Correlation", "Settings"), vars(analysis.blocks).values())
    report.sources = dict(problem.model.sources())
    report.inputs = [
        (title, block) for title, block in titled if block and not (title == "Model" and report.sources)
    ]
    return report


def _add_answer(report: Report, problem: Problem, found: Findings, calls: int) -> None:
    estimate = found.estimate
    if found.pf is not None:
        report.answer.append(Fact("Probability of failure, Pf", found.pf, PROBABILITY))
    elif estimate:
        report.answer.append(Fact("No failure seen; Pf is below", estimate.high, PROBABILITY))
    if found.beta is not None:
        report.answer.append(Fact("Reliability index, β", found.beta, DECIMAL))
    facts = []
    if estimate and found.pf is not None:
        facts += [
            Fact("95% interval of Pf, from", estimate.low, PROBABILITY),
            Fact("95% interval of Pf, to", estimate.high, PROBABILITY),
        ]
    if estimate and estimate.cov is not None:
        facts.append(Fact("COV of the estimate", estimate.cov, PERCENT))
    facts.append(Fact("Runs of the model", calls, COUNT))
    if found.moments:
        mean, sd = found.moments
        facts += [
            Fact("Response", problem.model.response),
            Fact("Mean of the response", mean),
            Fact("SD of the response", sd),
        ]
    report.details[:0] = facts
    summary = {
        "sheet": report.sheet,
        "method": problem.options.method,
        "pf": found.pf,
        "beta": found.beta,
        "cov": estimate and estimate.cov,
        "interval": estimate and [estimate.low, estimate.high],
        "calls": calls,
        "mean": found.moments and found.moments[0],
        "sd": found.moments and found.moments[1],
        "sobol": {name: first for name, (first, _) in found.sobol.items()} if found.sobol else None,
    }
    report.summary |= {key: value for key, value in summary.items() if value is not None}


def _add_details(report: Report, problem: Problem, found: Findings) -> None:
    facts = report.details
    if any(name == "bearing" for name, _ in found.modes):
        facts.append(Fact("Target β in EN 1990, for 50 years", "RC1 3.3, RC2 3.8, RC3 4.3"))
    if len(found.modes) > 1:
        report.answer.append(Fact("Governing mode", found.modes[0][0]))
        report.summary["modes"] = dict(found.modes)
        facts += [
            Fact(f"β in {name}, by FORM", "No failure found" if beta is None else beta, DECIMAL)
            for name, beta in found.modes
        ]
    if found.improves_form and found.form:
        facts += [Fact("β by FORM", found.form.beta, DECIMAL), Fact("Pf by FORM", found.form.pf, PROBABILITY)]
    if found.check:
        facts += [
            Fact("Pf by importance sampling, as a check", found.check.pf, PROBABILITY),
            Fact("Runs for that check", found.check.calls, COUNT),
        ]
    if learning := found.learning:
        facts += [
            Fact("Population", learning.population),
            Fact("Least U", min(learning.least_u, 1e6), DECIMAL),
        ]
    if chaos := found.chaos:
        facts += [
            Fact("Q², cross-validated", chaos.q2, "0.000000"),
            Fact("Degree of the expansion", chaos.degree, COUNT),
            Fact("Terms of the expansion", chaos.terms, COUNT),
            Fact("Dimensions in the expansion", "{} of {}".format(*chaos.dimensions)),
        ]
        if problem.joint.mixing is not None:
            facts.append(Fact("Sobol indices", "Sampled; with correlation they need not sum to 1"))
    if found.no_chaos_fits:
        facts.append(Fact("Expansion of these samples", "None fits; for Sobol indices use SPCE"))


def _add_exhibits(report: Report, problem: Problem, found: Findings) -> None:
    if found.subset:
        charts.add_levels(report, found.subset)
    if found.responses:
        charts.add_distribution(report, problem.model, *found.responses)
    charts.add_convergence(report, "Convergence", "Samples", found.history, "95% limit")
    if found.learning:
        charts.add_convergence(report, "Learning", "Runs of the model", found.learning.steps, "bound")
    if found.sobol:
        charts.add_sobol(report, found.sobol)
    if found.fit:
        charts.add_predicted(report, *found.fit)
    if found.surrogate_beta is not None:
        surrogate = "expansion" if found.chaos else "surrogate"
        report.details.append(Fact(f"Hasofer-Lind β of the {surrogate}", found.surrogate_beta, DECIMAL))
    if found.design:
        title = "Design point of the expansion" if found.chaos else "Design point"
        charts.add_design_point(report, found.design, title, with_chart=not found.chaos)
    if found.tangency:
        charts.add_tangency(report, found.tangency)
    if found.fragility:
        charts.add_fragility(report, found.fragility)
    if found.subset and found.chaos and found.chaos.pf:
        report.details.append(Fact("Pf of the expansion", found.chaos.pf, PROBABILITY))


def _add_bounds(report: Report, bounds: Mapping[str, Bound]) -> None:
    if bounds:
        report.summary["bounds"] = {side: bound._asdict() for side, bound in bounds.items()}
    report.details += [
        Fact(f"Capacity at the means (kPa), {side} bound", bound.capacity) for side, bound in bounds.items()
    ]
    report.details += [
        Fact(f"β on the {side} bound", bound.beta, DECIMAL)
        for side, bound in bounds.items()
        if bound.beta is not None
    ]


def _add_ground(report: Report, ground: ShownGround) -> None:
    from georisk_xl.report.pictures import soil_picture  # matplotlib is slow to import

    if ground.bias is not None:
        label = "Bias of the mesh, divided out" if ground.corrected else "Bias of the mesh, left in"
        report.details.append(Fact(label, ground.bias - 1, PERCENT))
    report.details.append(Fact("Elements", ground.elements, COUNT))
    for name, (terms, left_out) in ground.truncation.items():
        report.details += [
            Fact(f"Terms of {name}", terms, COUNT),
            Fact(f"Variance of {name} left out", left_out, PERCENT),
        ]
    for title, view in (
        ("One realisation of the soil", ground.realisation),
        ("The critical soil, at the design point", ground.critical),
    ):
        if view:
            report.pictures.append(soil_picture(title, ground.breadth, view))
