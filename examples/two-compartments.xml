<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="two_compartments" name="A transcription factor shuttles into the nucleus">
    <notes>
      <p xmlns="http://www.w3.org/1999/xhtml">
        Concentrations in compartments of different size do not add up; amounts do.
        So the conserved total of the factor weighs each concentration by its compartment.
      </p>
    </notes>
    <listOfCompartments>
      <compartment id="cyt" spatialDimensions="3" size="4" constant="true"/>
      <compartment id="nuc" spatialDimensions="3" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="TFc" name="factor in the cytoplasm" compartment="cyt" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="TFn" name="factor in the nucleus" compartment="nuc" initialConcentration="0" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="DNA" name="free binding site" compartment="nuc" initialConcentration="0.1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="TF_DNA" name="occupied binding site" compartment="nuc" initialConcentration="0" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="kin" value="0.5" constant="true"/>
      <parameter id="kout" value="0.2" constant="true"/>
      <parameter id="kon" value="10" constant="true"/>
      <parameter id="koff" value="1" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="shuttle" reversible="true">
        <listOfReactants>
          <speciesReference species="TFc" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="TFn" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><minus/><apply><times/><ci>kin</ci><ci>TFc</ci></apply><apply><times/><ci>kout</ci><ci>TFn</ci></apply></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="bind" reversible="true">
        <listOfReactants>
          <speciesReference species="TFn" stoichiometry="1" constant="true"/>
          <speciesReference species="DNA" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="TF_DNA" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>nuc</ci><apply><minus/><apply><times/><ci>kon</ci><ci>TFn</ci><ci>DNA</ci></apply><apply><times/><ci>koff</ci><ci>TF_DNA</ci></apply></apply></apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
