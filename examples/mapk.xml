<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="mapk" name="One tier of a MAPK cascade">
    <notes>
      <p xmlns="http://www.w3.org/1999/xhtml">
        The kinase MEK phosphorylates ERK twice, and the phosphatase MKP undoes both steps.
        ERK, MEK and MKP are each conserved, and the cycle can have several steady states.
      </p>
    </notes>
    <listOfCompartments>
      <compartment id="cell" spatialDimensions="3" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="ERK" name="ERK" compartment="cell" initialConcentration="500" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="pERK" name="ERK, phosphorylated once" compartment="cell" initialConcentration="0" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="ppERK" name="ERK, phosphorylated twice" compartment="cell" initialConcentration="0" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="MEK" name="kinase MEK" compartment="cell" initialConcentration="50" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="MKP" name="phosphatase MKP" compartment="cell" initialConcentration="100" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="ERK_MEK" name="ERK bound to MEK" compartment="cell" initialConcentration="0" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="pERK_MEK" name="pERK bound to MEK" compartment="cell" initialConcentration="0" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="ppERK_MKP" name="ppERK bound to MKP" compartment="cell" initialConcentration="0" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="pERK_MKP" name="pERK bound to MKP" compartment="cell" initialConcentration="0" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="kon1" value="0.02" constant="true"/>
      <parameter id="koff1" value="1" constant="true"/>
      <parameter id="kcat1" value="0.01" constant="true"/>
      <parameter id="kon2" value="0.03" constant="true"/>
      <parameter id="koff2" value="1" constant="true"/>
      <parameter id="kcat2" value="15" constant="true"/>
      <parameter id="kon3" value="0.05" constant="true"/>
      <parameter id="koff3" value="1" constant="true"/>
      <parameter id="kcat3" value="0.09" constant="true"/>
      <parameter id="kon4" value="0.01" constant="true"/>
      <parameter id="koff4" value="1" constant="true"/>
      <parameter id="kcat4" value="0.1" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="bind_ERK_MEK" reversible="true">
        <listOfReactants>
          <speciesReference species="ERK" stoichiometry="1" constant="true"/>
          <speciesReference species="MEK" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="ERK_MEK" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><apply><minus/><apply><times/><ci>kon1</ci><ci>ERK</ci><ci>MEK</ci></apply><apply><times/><ci>koff1</ci><ci>ERK_MEK</ci></apply></apply></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="phosphorylate_ERK" reversible="false">
        <listOfReactants>
          <speciesReference species="ERK_MEK" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="pERK" stoichiometry="1" constant="true"/>
          <speciesReference species="MEK" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>kcat1</ci><ci>ERK_MEK</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="bind_pERK_MEK" reversible="true">
        <listOfReactants>
          <speciesReference species="pERK" stoichiometry="1" constant="true"/>
          <speciesReference species="MEK" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="pERK_MEK" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><apply><minus/><apply><times/><ci>kon2</ci><ci>pERK</ci><ci>MEK</ci></apply><apply><times/><ci>koff2</ci><ci>pERK_MEK</ci></apply></apply></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="phosphorylate_pERK" reversible="false">
        <listOfReactants>
          <speciesReference species="pERK_MEK" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="ppERK" stoichiometry="1" constant="true"/>
          <speciesReference species="MEK" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>kcat2</ci><ci>pERK_MEK</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="bind_ppERK_MKP" reversible="true">
        <listOfReactants>
          <speciesReference species="ppERK" stoichiometry="1" constant="true"/>
          <speciesReference species="MKP" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="ppERK_MKP" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><apply><minus/><apply><times/><ci>kon3</ci><ci>ppERK</ci><ci>MKP</ci></apply><apply><times/><ci>koff3</ci><ci>ppERK_MKP</ci></apply></apply></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="dephosphorylate_ppERK" reversible="false">
        <listOfReactants>
          <speciesReference species="ppERK_MKP" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="pERK" stoichiometry="1" constant="true"/>
          <speciesReference species="MKP" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>kcat3</ci><ci>ppERK_MKP</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="bind_pERK_MKP" reversible="true">
        <listOfReactants>
          <speciesReference species="pERK" stoichiometry="1" constant="true"/>
          <speciesReference species="MKP" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="pERK_MKP" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><apply><minus/><apply><times/><ci>kon4</ci><ci>pERK</ci><ci>MKP</ci></apply><apply><times/><ci>koff4</ci><ci>pERK_MKP</ci></apply></apply></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="dephosphorylate_pERK" reversible="false">
        <listOfReactants>
          <speciesReference species="pERK_MKP" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="ERK" stoichiometry="1" constant="true"/>
          <speciesReference species="MKP" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>cell</ci><ci>kcat4</ci><ci>pERK_MKP</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
