<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="epidemic" name="An SIR epidemic, written with rate rules">
    <notes>
      <p xmlns="http://www.w3.org/1999/xhtml">
        The model has no reactions, so a stoichiometric matrix shows no law.
        Yet the population S + I + R is conserved, and so is a sum of R and ln(S).
      </p>
    </notes>
    <listOfParameters>
      <parameter id="S" name="susceptible" value="990" constant="false"/>
      <parameter id="I" name="infected" value="10" constant="false"/>
      <parameter id="R" name="recovered" value="0" constant="false"/>
      <parameter id="beta" name="rate of transmission" value="0.0003" constant="true"/>
      <parameter id="gamma" name="rate of recovery" value="0.1" constant="true"/>
      <parameter id="incidence" constant="false"/>
    </listOfParameters>
    <listOfRules>
      <assignmentRule variable="incidence">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><times/><ci>beta</ci><ci>S</ci><ci>I</ci></apply>
        </math>
      </assignmentRule>
      <rateRule variable="S">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><minus/><ci>incidence</ci></apply>
        </math>
      </rateRule>
      <rateRule variable="I">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><minus/><ci>incidence</ci><apply><times/><ci>gamma</ci><ci>I</ci></apply></apply>
        </math>
      </rateRule>
      <rateRule variable="R">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply><times/><ci>gamma</ci><ci>I</ci></apply>
        </math>
      </rateRule>
    </listOfRules>
  </model>
</sbml>
