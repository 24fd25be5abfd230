"""As its manual advises: a vectorised NumPy limit state. It has no AK-MCS and no SPCE."""

import numpy as np
import pystra
from scipy.optimize import brentq

from benchmarks.peers import cases


def _analysis(kind, layers=1, breadth=2.0, pressure=None, samples=None, seed=0):
    runs = []

    def g(**x):
        c, phi = (sum(x[f"{name}{i}"] for i in range(layers)) / layers for name in "cp")
        tan = np.tan(np.radians(phi))
        nq = np.exp(np.pi * tan) * np.tan(np.radians(45 + phi / 2)) ** 2
        runs.append(np.size(c))
        return (c * (nq - 1) / tan + 10 * nq + 18 * breadth * (nq + 1) * tan) / (
            pressure or cases.PRESSURES[layers]
        ) - 1

    model, options = pystra.StochasticModel(), pystra.AnalysisOptions()
    for i in range(layers):
        model.addVariable(pystra.Lognormal(f"c{i}", 20, 5))
        model.addVariable(pystra.Beta(f"p{i}", 30, 3, 0, 45))
    options.setPrintOutput(False)
    if samples:
        options.setSamples(samples)
        options.target_cov = 0
    np.random.seed(seed)
    analysis = kind(stochastic_model=model, limit_state=pystra.LimitState(g), analysis_options=options)
    analysis.run()
    return analysis, sum(runs)


def _number(value):
    return float(np.ravel(value)[0])


def _pf(kind, **how):
    analysis, runs = _analysis(kind, **how)
    return _number(analysis.getFailure()), runs


def form(size, seed):
    analysis, runs = _analysis(pystra.Form, size)
    return _number(analysis.getBeta()), runs


def sorm(size, seed):
    analysis, runs = _analysis(pystra.Sorm, size)
    return _number(analysis.pf2_breitung_m), runs


def design(size, seed):
    counts = []

    def shortfall(breadth, target):
        analysis, runs = _analysis(pystra.Form, 1, breadth, 800 / breadth)
        counts.append(runs)
        return _number(analysis.getBeta()) - target

    breadths = [brentq(shortfall, 1.5, 3.5, (target,), xtol=1e-6) for target in cases.targets(size)]
    return breadths[0], sum(counts)


def fragility(size, seed):
    curve = [_pf(pystra.Form, pressure=level) for level in cases.levels(size)]
    return curve[-1][0], sum(runs for _, runs in curve)


def mc(size, seed):
    return _pf(pystra.CrudeMonteCarlo, samples=cases.SAMPLES * size, seed=seed)


def importance(size, seed):
    return _pf(pystra.ImportanceSampling, samples=cases.IMPORTANCE_SAMPLES * size, seed=seed)


def subset(size, seed):
    return _pf(pystra.SubsetSimulation, samples=cases.LEVEL_SAMPLES * size, seed=seed)
