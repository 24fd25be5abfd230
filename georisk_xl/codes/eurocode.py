"""EN 1997-1:2004, with the factors that its Annex A recommends."""

from georisk_xl.codes.code import ActionFactors, DesignCase, MaterialFactors, ResistanceFactors

A1 = ActionFactors(dead=1.35, live=1.5)  # table A.3
A2 = ActionFactors(dead=1.0, live=1.3)
M1 = MaterialFactors()  # table A.4
M2 = MaterialFactors(phi=1.25, c=1.25, su=1.4)
R1 = R3 = ResistanceFactors()  # table A.5
R2 = ResistanceFactors(bearing=1.4, sliding=1.1)

APPROACHES = (  # 2.4.7.3.4
    DesignCase("DA1-1", A1, M1, R1),
    DesignCase("DA1-2", A2, M2, R1),
    DesignCase("DA2", A1, M1, R2),
    DesignCase("DA2*", A1, M1, R2, eccentricity_from_unfactored_actions=True),
    DesignCase("DA3", A1, M2, R3),
)
