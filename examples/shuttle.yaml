# A PEtab problem: how two-compartments.xml might be measured. The numbers are made up.
format_version: 1
parameter_file: shuttle-parameters.tsv
problems:
- sbml_files: [two-compartments.xml]
  condition_files: [shuttle-conditions.tsv]
  observable_files: [shuttle-observables.tsv]
  measurement_files: [shuttle-measurements.tsv]
