version: "2"
linters:
  default: standard
  enable: [bodyclose, depguard, errorlint, misspell, nolintlint, revive, unconvert, unparam]
  settings:
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    revive:
      rules:
        - name: exported
          arguments: [disableStutteringCheck]
        - name: context-as-argument
          arguments: [{allowTypesBefore: "*testing.T,testing.TB,*testing.B,*rapid.T"}]
        - name: error-return
        - name: package-comments
        - name: receiver-naming
        - name: indent-error-flow
    # The import rules of docs/architecture.md.
    depguard:
      rules:
        engine:
          files: ["${config-path}/engine/**", "!$test"]
          deny:
            - {pkg: github.com/moiety-crn/moiety/sbml, desc: the engine imports no other top-level package}
            - {pkg: github.com/moiety-crn/moiety/plugins, desc: the engine imports no other top-level package}
            - {pkg: github.com/moiety-crn/moiety/pipeline, desc: the engine imports no other top-level package}
            - {pkg: github.com/moiety-crn/moiety/reports, desc: the engine imports no other top-level package}
            - {pkg: os, desc: the engine has no files or processes}
            - {pkg: flag, desc: the engine has no flags}
        sbml:
          files: ["${config-path}/sbml/**", "!$test"]
          deny:
            - {pkg: github.com/moiety-crn/moiety/plugins, desc: sbml imports only the engine}
            - {pkg: github.com/moiety-crn/moiety/pipeline, desc: sbml imports only the engine}
            - {pkg: github.com/moiety-crn/moiety/reports, desc: sbml imports only the engine}
        plugins:
          files: ["${config-path}/plugins/**", "!$test"]
          deny:
            - {pkg: github.com/moiety-crn/moiety/sbml, desc: plugins import only the engine}
            - {pkg: github.com/moiety-crn/moiety/pipeline, desc: plugins import only the engine}
            - {pkg: github.com/moiety-crn/moiety/reports, desc: plugins import only the engine}
        pipeline:
          files: ["${config-path}/pipeline/**", "!$test"]
          deny:
            - {pkg: github.com/moiety-crn/moiety/reports, desc: only cmd joins reports to the pipeline}
        reports:
          files: ["${config-path}/reports/**", "!$test"]
          deny:
            - {pkg: github.com/moiety-crn/moiety/pipeline/batch, desc: only cmd joins reports to batch}
            - {pkg: github.com/moiety-crn/moiety/sbml, desc: reports import the pipeline and the engine}
            - {pkg: github.com/moiety-crn/moiety/plugins, desc: reports import the pipeline and the engine}
  exclusions:
    generated: lax
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
