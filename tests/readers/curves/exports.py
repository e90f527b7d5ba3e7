"""One synthetic tensile test, written from memory in the manner of many machines. No file here is a real export."""

from dataclasses import dataclass, field

import numpy as np

AREA, GAUGE = 50.0, 50.0
_PLASTIC = np.concatenate([np.linspace(0, 0.004, 20)[1:], np.linspace(0.005, 0.22, 90)])
_FLOW = 400 + 160 * np.sin(np.pi / 2 * _PLASTIC / 0.137) - 3000 * np.maximum(_PLASTIC - 0.137, 0) ** 2
STRESS = np.concatenate([np.linspace(0, 400, 41), _FLOW])
STRAIN = STRESS / 205e3 + np.concatenate([np.zeros(41), _PLASTIC])
FORCE = STRESS * AREA
TRAVEL = 60 * STRAIN + FORCE / 20e3
TIME = 10 * TRAVEL
LBF, KSI, INCH = 4.4482216152605, 6.894757293168361, 25.4
_COUNT = np.arange(1, len(TIME) + 1)

CHANNELS = {
    "n": _COUNT,
    "1": 1 + 0 * TIME,
    "0": 0 * TIME,
    "s": TIME,
    "min": TIME / 60,
    "N": FORCE,
    "kN": FORCE / 1000,
    "kgf": FORCE / 9.80665,
    "lbf": FORCE / LBF,
    "kip": FORCE / LBF / 1000,
    "MPa": STRESS,
    "Pa": STRESS * 1e6,
    "kgf/cm2": STRESS / 0.0980665,
    "ksi": STRESS / KSI,
    "psi": STRESS / KSI * 1000,
    "e": STRAIN,
    "%": 100 * STRAIN,
    "ue": 1e6 * STRAIN,
    "lateral": -0.4 * STRAIN,
    "dl": GAUGE * STRAIN,
    "dl_um": 1000 * GAUGE * STRAIN,
    "dl_in": GAUGE * STRAIN / INCH,
    "x": TRAVEL,
    "x_in": TRAVEL / INCH,
    "x%": 100 * TRAVEL / 60,
    "position": 312.5 + TRAVEL,
    "true_MPa": STRESS * (1 + STRAIN),
    "true_e": np.log1p(STRAIN),
    "heat": 20 + np.sin(_COUNT) / 2,
}


@dataclass
class Export:
    head: str
    channels: str
    """Keys of `CHANNELS`. A word that is none stands in every row as it is, and "_" is an empty cell."""
    separator: str = ","
    given: str = ""
    """What the file does not say: "area", "gauge" or both."""
    comma: bool = False
    quoted: bool = False
    foot: str = ""
    curves: int = 1
    has_strain: bool = True
    second_head: str = ""
    columns: dict = field(default_factory=dict)

    def text(self):
        rows = "".join(self.separator.join(self._cells(i)) + "\n" for i in range(len(TIME)))
        second = f"{self.second_head}\n{rows}" if self.second_head else ""
        return f"{self.head}\n{rows}{second}{self.foot}"

    def _cells(self, i):
        for key in self.channels.split():
            cell = f"{CHANNELS[key][i]:.7g}" if key in CHANNELS else key.strip("_")
            cell = cell.replace(".", ",") if self.comma else cell
            yield f'"{cell}"' if self.quoted else cell

    def values(self):
        sizes = {"area": {"area_mm2": "50"}, "gauge": {"gauge_length_mm": "50"}}
        return {"material": "M"} | {k: v for word in self.given.split() for k, v in sizes[word].items()}


EXPORTS = {
    "bluehill 2": Export(
        'Specimen label,"A1"\nWidth,"20.00000",mm\nThickness,"2.50000",mm\nLength,"60.00000",mm\n'
        'Final width,"14.1",mm\nFinal area,"20.3",mm^2\nMaximum Load,"28000.0",N\n\n'
        "Time,Extension,Load,Tensile strain,Tensile stress,Tensile extension,Strain 1,True stress,True strain\n"
        "(sec),(mm),(N),(mm/mm),(MPa),(mm),(%),(MPa),(mm/mm)",
        "s x N e MPa dl % true_MPa true_e",
        quoted=True,
    ),
    "bluehill universal": Export(
        "Results Table 1\n,Specimen label,Width,Thickness,Maximum Force,Tensile stress at Yield (Offset 0.2 %)\n"
        ',,(mm),(mm),(kN),(MPa)\n"1","A1","20.00","2.50","28.00","404.7"\n\n'
        ",Time,Displacement,Force,Tensile strain (Strain 1)\n,(s),(mm),(kN),(%)",
        "_ s x kN %",
        quoted=True,
    ),
    "bluehill, two specimens": Export(
        "Results Table 1\n,Width,Thickness,Maximum Force\n,(mm),(mm),(kN)\n1,20,2.5,28\n2,20,2.5,28\n\n"
        "1,Time,Displacement,Force,Strain 1\n,(s),(mm),(kN),(%)",
        "_ s x kN %",
        second_head="\n2,Time,Displacement,Force,Strain 1\n,(s),(mm),(kN),(%)",
        curves=2,
    ),
    "bluehill, US units": Export(
        'Dimension : Geometry,"Circular"\nDimension : Diameter,"0.314128",in\nDimension : Length,"2.36",in\n'
        'Strain : Tensile strain (Strain 1) gauge length,"1.968504",in\n\n'
        "Time,Extension,Load,Tensile strain (Strain 1),Tensile stress\n(s),(in),(lbf),(in/in),(ksi)",
        "s x_in lbf e ksi",
        quoted=True,
    ),
    "bluehill, video": Export(
        "Time,Extension,Load,Axial Strain (Video),Transverse Strain (Video),Displacement (Axial Strain),Cycle count\n"
        "(s),(mm),(kN),(%),(mm/mm),(mm),",
        "s x kN % lateral dl 0",
        given="area",
    ),
    "bluehill, German": Export(
        "Zeit;Traversenweg;Kraft;Zugverfahrweg;Zugdehnung (Dehnung 1);Zugspannung\n(s);(mm);(kN);(mm);(%);(MPa)",
        "s x kN x % MPa",
        ";",
        comma=True,
        quoted=True,
    ),
    "bluehill, French": Export(
        "Temps;Déplacement;Charge;Déformation de traction (Déformation 1);Contrainte de traction\n"
        "(s);(mm);(N);(%);(MPa)",
        "s x N % MPa",
        ";",
        comma=True,
    ),
    "bluehill, Portuguese": Export(
        "Tempo,Extensão,Carga,Deformação à tração (Deformação 1),Esforço à tração\n(s),(mm),(kgf),(mm/mm),(MPa)",
        "s x kgf e MPa",
        comma=True,
        quoted=True,
    ),
    "bluehill, Spanish": Export(
        "Tiempo;Desplazamiento;Fuerza;Deformación por tracción (Deformación 1);Esfuerzo de tracción\n"
        "(s);(mm);(kN);(%);(MPa)",
        "s x kN % MPa",
        ";",
        comma=True,
    ),
    "series IX": Export(
        '"Sample ID:","STEEL"\n"Width:",20.0,"mm"\n"Thickness:",2.5,"mm"\n"Ext. gauge len:",50,"mm"\n'
        '"Spec gauge len:",60,"mm"\n"Time sec","Extension mm","Load N","Strain 1 mm"',
        "s x N dl",
    ),
    "wavematrix": Export(
        '"Total Time (s)","Cycle Elapsed Time (s)","Total Cycles","Step","Position(8800 (0,1):Position) (mm)",'
        '"Load(8800 (0,1):Load) (kN)","Strain(8800 (0,1):Strain 1) (%)",',
        "s s 1 1 position kN % _",
        given="area",
    ),
    "testsuite": Export(
        '"File Path: C:\\Tests\\Test Run 1\\DAQ- Crosshead, … - (Timed).txt"\n"Test: Tension"\n"Test Run: Test Run 1"\n'
        '"Date: 3/4/2019 10:15:02 AM"\n\n\n"Crosshead "\t"Load "\t"Time "\t"Extensometer "\n"mm"\t"N"\t"sec"\t"mm"',
        "x N s dl",
        "\t",
        given="area gauge",
    ),
    "testworks": Export(
        '"Test Method","MTS Tensile.msm"\n"Sample I. D.","steel.mss"\n"Specimen Number","3"\n\n'
        '"Load (lbf)","Time (s)","Crosshead (in)","Extensometer (in)","Stress (psi)","Strain (in/in)"\n',
        "lbf s x_in dl_in psi e",
    ),
    "testworks, inner names": Export(
        "_Load,_Time,_Extension,_SlackExt,_Strain1,_Stress\nN,s,mm,mm,mm/mm,MPa", "N s x x e MPa"
    ),
    "793": Export(
        "MTS793|BTW|ENU|1|0|.|/|:|1|0|0|A\n\nData Header:\t\t\tTime:\t60.2\tSec\t1/2/2012 1:02:03 PM\n"
        "Data Acquisition: Timed\nStation Name: frame.cfg\nTest File Name: tension.tst\n"
        "Time\tAxial Displacement\tAxial Force\tAxial Strain\tAxial Segment Count\nSec\tin\tkip\tin/in\tsegments",
        "s x_in kip e 1",
        "\t",
        given="area",
    ),
    "testxpert, German": Export(
        '"Probenkennung";"Z1"\n"Probendicke a0";2,5;"mm"\n"Probenbreite b0";20;"mm"\n"Anfangsmesslänge L0";50;"mm"\n'
        '"Prüfzeit";"Standardweg";"Standardkraft";"Traversenweg absolut";"Breitenänderung"\n"s";"mm";"N";"mm";"mm"',
        "s dl N position lateral",
        ";",
        comma=True,
    ),
    "testxpert, stress as force": Export(
        "Probe 1;Probe 1\nDehnung;Standardkraft\n%;MPa", "% MPa", ";", comma=True
    ),
    "testxpert, micrometres": Export(
        '"Specimen diameter d0";7.97885;"mm"\n"Gage length";50;"mm"\n'
        '"Test time";"Standard travel";"Standard force";"Grip to grip separation";"Work"\n"s";"µm";"kN";"mm";"Nmm"',
        "s dl_um kN position s",
        ";",
    ),
    "tenstand": Export(
        '"Reference";"ISO 6892"\n"Specimen geometry";"flat"\n"Specimen thickness = ao"\n"Specimen width = bo"\n'
        '"ao";2.5;"mm"\n"bo";20;"mm"\n"Le";50;"mm"\n"Lo";80;"mm"\n\n"time";"crosshead";"extensometer";"force"\n"s";"mm";"mm";"kN"',
        "s x dl kN",
        ";",
    ),
    "trapezium": Export(
        '"1 _ 1",,,\n"Time","Force","Stroke","Ext.1"\n"sec","N","mm","mm"',
        "s N x dl",
        given="area gauge",
        quoted=True,
    ),
    "trapezium, with sizes": Export(
        "Name,Thickness,Width,Gauge_Length\nUnit,mm,mm,mm\n1 _ 1,2.5,20,50\n\n1 _ 1\n"
        "Time,Force,Stroke,Stress,Stroke Strain,Ext.1,Ext.1(Strain)\nsec,N,mm,N/mm2,%,mm,%",
        "s N x MPa x% dl %",
    ),
    "trapezium, side by side": Export(
        "1 _ 1,,,1 _ 2,,\nTime,Force,Disp.,Time,Force,Disp.\nsec,kN,mm,sec,kN,mm",
        "s kN x s kN x",
        given="area",
        curves=2,
        has_strain=False,
    ),
    "horizon": Export("Force (lbf),Position (in),Stress (psi),Strain (%),Time (min)", "lbf x_in psi % min"),
    "horizon, units after commas": Export(
        "Time, sec\tForce, N\tPosition, mm\tStrain, %", "s N x %", "\t", given="area"
    ),
    "nexygen": Export(
        "Time (s)\tLoad (N)\tMachine Extension (mm)\tDeflection from Preload (mm)\tStress (MPa)\tPercentage Strain",
        "s N x dl MPa %",
        "\t",
    ),
    "nexygen, no extensometer": Export(
        "Time (s)\tLoad (N)\tDeflection (mm)", "s N x", "\t", given="area", has_strain=False
    ),
    "galdabini": Export(
        "Provetta;P1\nSpessore;2,5;mm\nLarghezza;20;mm\nTratto utile;50;mm\n\n"
        "Tempo [s];Carico [kN];Corsa [mm];Estensimetro [mm]",
        "s kN x dl",
        ";",
        comma=True,
    ),
    "galdabini, stress": Export("Deformazione [%];Sforzo [MPa]", "% MPa", ";", comma=True),
    "emic": Export("Tempo(s)\tDeformação(mm)\tForça(N)", "s dl N", "\t", given="area gauge", comma=True),
    "emic, crosshead": Export(
        "Tempo(s);Deformação(mm);Força(kgf)", "s x kgf", ";", given="area", comma=True, has_strain=False
    ),
    "admet": Export(
        "Specimen Identifier:,S1\nTest Date:,1/2/2020\nGeometry:,Flat\nWidth:,0.787402 in\nThickness:,0.0984252 in\n"
        "Axial Strain Gauge Length:,1.9685 in\nArea:,0.0775 sq in\n\n"
        "Time (sec),Load (lb),Position (in),AxialStrain (in/in),ControlOut,Stress (psi)",
        "s lbf x_in e 0 psi",
    ),
    "gleeble": Export(
        "Time(sec)\tForce(kgf)\tJaw(mm)\tLGauge(mm)\tPTemp(C)\tStroke(mm)\tTC1(C)\tPowAngle(deg)",
        "s kgf x dl heat x heat 0",
        "\t",
        given="area gauge",
    ),
    "gleeble, whose stress and strain are true": Export(
        "Time\tForce\tLGauge\tPTemp\tStrain\tStress\tStroke\tTC1\n(sec)\t(kN)\t(mm)\t(C)\t\t(MPa)\t(mm)\t(C)",
        "s kN dl heat true_e true_MPa x heat",
        "\t",
        given="area gauge",
    ),
    "vic": Export(
        '"Index [1]","exx [1] - Lagrange","eyy [1] - engr.","exy [1]","Load [kN]"',
        "n lateral e 0 kN",
        given="area",
    ),
    "vic, extensometer": Export('"Index [1]","E0 ΔL/L0 [1]","Force [N]"', "n e N", given="area"),
    "aramis": Export(
        "# Stage;Time [s];Epsilon Y [%];Epsilon X [%];Force [kN]", "n s % lateral kN", ";", given="area"
    ),
    "labview": Export(
        "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDecimal_Separator\t.\nTime\t10:00:01.5\n"
        "***End_of_Header***\t\n\nChannels\t2\t\nSamples\t1\t1\nY_Unit_Label\tkN\t%\nX_Dimension\tTime\tTime\n"
        "X0\t0.0\t0.0\nDelta_X\t0.1\t0.1\n***End_of_Header***\t\t\nX_Value\tLoad\tStrain\tComment",
        "s kN %",
        "\t",
        given="area",
    ),
    "pasco": Export(
        "Run #1,Run #1,Run #1\nTime (s),Position (mm),Force (N)", "s x N", given="area", has_strain=False
    ),
    "capstone": Export("Force (N) Run #1,Position (mm) Run #1", "N x", given="area", has_strain=False),
    "testometric": Export(
        "Test No,Force (N),Elong. (mm),Time (Secs)", "1 N x s", given="area", has_strain=False
    ),
    "united": Export(
        "TESTNUM,POINTNUM,TIME,POSIT,FORCE,EXT,CH5,CH6", "1 n s x_in lbf % 0 0", given="area gauge"
    ),
    "numpy": Export("# strain stress", "e MPa", " "),
    "numpy, with units": Export("# strain [-], stress [MPa]", "e MPa", ", "),
    "matlab": Export("% eps sigma", "e MPa", "  "),
    "pandas": Export(",eng_strain,eng_stress,true_strain,true_stress", "n e MPa true_e true_MPa"),
    "run together": Export("engstrain,engstress,truestrain,truestress", "e MPa true_e true_MPa"),
    "run together, true": Export("truestrain,truestress", "true_e true_MPa"),
    "symbols": Export("ε [%];σ [MPa]", "% MPa", ";", comma=True),
    "symbols, true": Export("ε_true,σ_true (MPa)", "true_e true_MPa"),
    "letters": Export("e (%),s (MPa)", "% MPa"),
    "letters, engineering": Export("e_eng,s_eng", "e MPa"),
    "suffixes": Export("Strain_mm_per_mm,Stress_MPa", "e MPa"),
    "suffixes of R": Export('"","Time..s.","Load..kN.","Strain.1...."', "n s kN %", given="area"),
    "plurals": Export("strains,stresses", "e Pa"),
    "microstrain": Export("Load (kips),Strain gauge (microstrain)", "kip ue", given="area"),
    "metres per metre": Export("Strain (m/m),Stress (Pa)", "e Pa"),
    "stress first": Export("Stress (ksi)\tStrain (in./in.)", "ksi e", "\t"),
    "true beside force": Export(
        "C_1_Temps[s],C_1_Force[kN],C_1_Déplacement[mm],e_true,Sigma_true", "s kN x true_e true_MPa"
    ),
    "true beside plain": Export("Stress,True Stress,True Strain", "MPa true_MPa true_e"),
    "true and plain strain": Export("Strain,True Strain,True Stress (MPa)", "e true_e true_MPa"),
    "results beside": Export("Strain (%),Stress (MPa),,Notes", "% MPa _ _"),
    "results under": Export("Strain (%),Stress (MPa)", "% MPa", foot="\nMax,560\nModulus,205000\n"),
    "pairs with names": Export("A strain,A stress,B strain,B stress", "e MPa e MPa", curves=2),
    "pairs with numbers": Export(
        "Strain_1 (%),Stress_1 (MPa),Strain_2 (%),Stress_2 (MPa)", "% MPa % MPa", curves=2
    ),
    "pairs of pandas": Export("Strain,Stress,Strain.1,Stress.1", "e MPa e MPa", curves=2),
    "clock": Export("Date,Time,Load (kN),Strain (%)", "2020-01-02 10:00:01 kN %", given="area"),
    "Dutch": Export("Tijd (s);Kracht (kN);Verplaatsing (mm);Rek (%)", "s kN x %", ";", "area", comma=True),
    "Chinese": Export("时间(s),载荷(kN),位移(mm),应变(%),应力(MPa)", "s kN x % MPa"),
    "Japanese": Export("時間,試験力,ストローク,ひずみ\nsec,N,mm,%", "s N x %", given="area"),
    "units alone": Export("%,MPa", "% MPa"),
    "units alone, of travel": Export("sec,kN,mm", "s kN x", given="area", has_strain=False),
    "a unit for a name": Export("Strain,MPa", "e MPa"),
    "a unit in the name": Export("Percent Elongation,Stress (kgf/cm2)", "% kgf/cm2"),
    "a prefix for a unit": Export("Microstrain,Stress (MPa)", "ue MPa"),
    "change in length": Export("Load (pounds),Change in length (mm)", "lbf dl", given="area gauge"),
    "German symbols": Export("t [s];s [mm];F [kN]", "s x kN", ";", "area", has_strain=False),
    "abbreviated": Export("Desloc. (mm);Def (%);Tensão (MPa)", "x % MPa", ";"),
    "merged cells": Export("True,,Engineering,\nStrain,Stress,Strain,Stress", "true_e true_MPa e MPa"),
    "merged cell, true": Export("True,\nStrain,Stress\n-,MPa", "true_e true_MPa"),
    "specimens across": Export(
        "Specimen,,A,B\nWidth,mm,20,20\nThickness,mm,2.5,2.5\n\nA,,B,\nLoad (N),Strain (%),Load (N),Strain (%)",
        "N % N %",
        curves=2,
    ),
    "no header": Export("", "e MPa", columns={"unnamed A": "strain", "unnamed B": "stress_mpa"}),
}
