"""As its manual advises: a SymbolicFunction, which is compiled and has exact gradients; and large blocks."""

import math

import openturns as ot
from openturns import experimental

from benchmarks.peers import cases
from benchmarks.problems import ISHIGAMI_SOBOL

ot.Log.Show(ot.Log.NONE)


def _function(layers=1):
    """Its last two inputs are the breadth and the pressure."""
    names = [f"{name}{i}" for name in "cp" for i in range(layers)]
    c, phi = (f"(({'+'.join(part)})/{layers})" for part in (names[:layers], names[layers:]))
    tan = f"tan({phi}*{math.pi / 180})"
    nq = f"(exp({math.pi}*{tan})*tan({math.pi / 4}+{phi}*{math.pi / 360})^2)"
    return ot.SymbolicFunction([*names, "b", "p"], [f"({c}*({nq}-1)/{tan}+10*{nq}+18*b*({nq}+1)*{tan})/p-1"])


def _soil(layers=1):
    c, phi = ot.LogNormalMuSigma(20, 5).getDistribution(), ot.BetaMuSigma(30, 3, 0, 45).getDistribution()
    return ot.JointDistribution([c] * layers + [phi] * layers)


def _event(layers=1, breadth=2.0, pressure=None, function=None, soil=None):
    g = ot.ParametricFunction(
        function or _function(layers),
        [2 * layers, 2 * layers + 1],
        [breadth, pressure or cases.PRESSURES[layers]],
    )
    return ot.ThresholdEvent(
        ot.CompositeRandomVector(g, ot.RandomVector(soil or _soil(layers))), ot.Less(), 0.0
    )


def _runs(event):
    g = event.getFunction()
    return g.getEvaluationCallsNumber() + g.getGradientCallsNumber() + g.getHessianCallsNumber()


def _analytical(event, kind=ot.FORM, start=None):
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(start or event.getAntecedent().getMean())
    algorithm = kind(solver, event)
    algorithm.run()
    return algorithm.getResult()


def form(size, seed):
    return _analytical(event := _event(size)).getHasoferReliabilityIndex(), _runs(event)


def sorm(size, seed):
    return _analytical(event := _event(size), ot.SORM).getEventProbabilityHohenbichler(), _runs(event)


class _Family:
    """FORM from the last design point, as ours does."""

    def __init__(self):
        self.function, self.soil, self.start, self.runs = _function(), _soil(), None, 0

    def __call__(self, breadth, pressure):
        event = _event(1, breadth, pressure, self.function, self.soil)
        before, result = _runs(event), _analytical(event, start=self.start)
        self.start, self.runs = result.getPhysicalSpaceDesignPoint(), self.runs + _runs(event) - before
        return result


def design(size, seed):
    family = _Family()
    beta = ot.PythonFunction(1, 1, lambda x: [family(x[0], 800 / x[0]).getGeneralisedReliabilityIndex()])
    breadths = [ot.Brent(1e-6, 1e-6, 1e-6).solve(beta, target, 1.5, 3.5) for target in cases.targets(size)]
    return breadths[0], family.runs


def fragility(size, seed):
    family = _Family()
    return [family(2.0, level).getEventProbability() for level in cases.levels(size)][-1], family.runs


def _sampling(algorithm, samples, seed):
    ot.RandomGenerator.SetSeed(seed)
    algorithm.setBlockSize(10_000)
    algorithm.setMaximumOuterSampling(samples // 10_000)
    algorithm.setMaximumCoefficientOfVariation(-1.0)
    return algorithm


def _estimate(algorithm, event):
    algorithm.run()
    return algorithm.getResult().getProbabilityEstimate(), _runs(event)


def mc(size, seed):
    event = _event()
    return _estimate(
        _sampling(
            ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment()), cases.SAMPLES * size, seed
        ),
        event,
    )


def importance(size, seed):
    event = _event()
    algorithm = ot.PostAnalyticalImportanceSampling(_analytical(event))
    return _estimate(_sampling(algorithm, cases.IMPORTANCE_SAMPLES * size, seed), event)


def subset(size, seed):
    event = _event()
    return _estimate(_sampling(ot.SubsetSampling(event, 2.0, 0.1), cases.LEVEL_SAMPLES * size, seed), event)


def kriging(size, seed):
    event = _event()
    simulation = _sampling(
        ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment()), cases.POPULATION * size, seed
    )
    x = ot.LHSExperiment(_soil(), 12).generate()
    fitter = ot.GaussianProcessFitter(
        x,
        event.getFunction()(x),
        ot.SquaredExponential([10.0, 6.0], [1.0]),
        ot.ConstantBasisFactory(2).build(),
    )
    algorithm = experimental.ActiveLearningReliabilityAlgorithm(
        fitter, simulation, experimental.ActiveLearningUFunction(0.0, 2.0)
    )
    algorithm.setConvergenceCriterion(algorithm.ACTIVE_LEARNING)
    algorithm.setSimulationAlgorithmSeed(seed)
    algorithm.run()
    return algorithm.getResult().getProbabilityEstimate(), algorithm.getInputDoE().getSize()


def chaos(size, seed):
    """Least angle regression on a hyperbolic basis. It is spared the search for the degree that ours makes."""
    ot.RandomGenerator.SetSeed(seed)
    joint, runs = ot.JointDistribution([ot.Uniform(-math.pi, math.pi)] * 3), cases.DESIGN_SIZE * size
    x = ot.LHSExperiment(joint, runs).generate()
    y = ot.SymbolicFunction(["a", "b", "c"], ["sin(a)+7*sin(b)^2+0.1*c^4*sin(a)"])(x)
    order = ot.HyperbolicAnisotropicEnumerateFunction(3, 0.7)
    terms = next(i for i in range(10_000) if max(order(i)) > 14)
    basis = ot.FixedStrategy(ot.OrthogonalProductPolynomialFactory([ot.LegendreFactory()] * 3, order), terms)
    selection = ot.LeastSquaresStrategy(
        ot.LeastSquaresMetaModelSelectionFactory(ot.LARS(), ot.CorrectedLeaveOneOut())
    )
    algorithm = ot.FunctionalChaosAlgorithm(x, y, joint, basis, selection)
    algorithm.run()
    indices = ot.FunctionalChaosSobolIndices(algorithm.getResult())
    return max(abs(indices.getSobolIndex(i) - exact) for i, exact in enumerate(ISHIGAMI_SOBOL.values())), runs
