version: "2"
run:
  build-tags: [integration]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
  uniq-by-line: false
formatters:
  enable: [gofmt]
linters:
  default: standard
  enable: [depguard, errorlint, exhaustive, gocritic, lll, nilerr, nolintlint, revive, unconvert, unparam, usetesting, wastedassign]
  exclusions:
    rules:
      # Package sim, and the code that drives it, keep the deprecated names of package nodes working.
      - {linters: [staticcheck], text: 'SA1019: .*osasim/nodes\.', path: '^(sim|campaign/internal/estimate|bench)/'}
  settings:
    errcheck:
      # Printing goes to buffers whose Flush is checked, or to standard error.
      # Files that are closed by defer were only read.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln, (*os.File).Close, os.RemoveAll]
    exhaustive:
      default-signifies-exhaustive: true
    nolintlint:
      require-explanation: true
      require-specific: true
    lll: {line-length: 130, tab-width: 4} # Aim at 120; aligned tables may run over.
    depguard:
      # What each part may import of this module; docs/architecture.md has the picture.
      # The engine and the model are evidence for each other only while no list has both.
      rules:
        one-generator:
          files: ["!**/internal/random/*.go"]
          deny: [{pkg: golang.org/x/exp/rand, desc: use internal/random}]
        ground-floor:
          <<: &module {list-mode: lax, deny: [{pkg: github.com/osasim/osasim}]}
          files:
            - ${base-path}/internal/**
            - "!${base-path}/internal/store/**"
          allow: [&internal github.com/osasim/osasim/internal]
        ground-floor-without-store:
          list-mode: lax
          files: ["${base-path}/internal/**", "!${base-path}/internal/store/**"]
          deny: [{pkg: github.com/osasim/osasim/internal/store, desc: the store imports the floors above}]
        store:
          <<: *module
          files: ["${base-path}/internal/store/**"]
          allow: [*internal, github.com/osasim/osasim/results, github.com/osasim/osasim/scenarios]
        batchmeans:
          <<: *module
          files: ["${base-path}/batchmeans/**"]
          allow: [*internal, github.com/osasim/osasim/batchmeans]
        analytic:
          <<: *module
          files: ["${base-path}/analytic/**"]
          allow: [*internal]
        traffic:
          <<: *module
          files: ["${base-path}/traffic/**"]
          allow: [*internal, github.com/osasim/osasim/traffic]
        policy:
          <<: *module
          files: ["${base-path}/policy/**"]
          allow: [*internal]
        nodes:
          <<: *module
          files: ["${base-path}/nodes/**"]
          allow: [*internal, github.com/osasim/osasim/nodes, github.com/osasim/osasim/policy, github.com/osasim/osasim/traffic]
        sim:
          <<: *module
          files: ["${base-path}/sim/**"]
          allow:
            - *internal
            - github.com/osasim/osasim/nodes
            - github.com/osasim/osasim/policy
            - github.com/osasim/osasim/traffic
        scenarios:
          <<: *module
          files: ["${base-path}/scenarios/**"]
          allow:
            - *internal
            - github.com/osasim/osasim/nodes/mac
            - github.com/osasim/osasim/policy
            - github.com/osasim/osasim/traffic
        results:
          <<: *module
          files: ["${base-path}/results/**"]
          allow: [*internal, github.com/osasim/osasim/results]
        point:
          <<: *module
          files: ["${base-path}/campaign/internal/point/**"]
          allow:
            - *internal
            - github.com/osasim/osasim/analytic
            - github.com/osasim/osasim/campaign/internal/point
            - github.com/osasim/osasim/results
            - github.com/osasim/osasim/scenarios
            - github.com/osasim/osasim/traffic
        questions:
          <<: *module
          files: ["${base-path}/campaign/internal/search/**", "${base-path}/campaign/internal/curve/**"]
          allow: [*internal, github.com/osasim/osasim/results, github.com/osasim/osasim/scenarios]
        estimate:
          <<: *module
          files: ["${base-path}/campaign/internal/estimate/**"]
          allow:
            - *internal
            - github.com/osasim/osasim/batchmeans
            - github.com/osasim/osasim/nodes
            - github.com/osasim/osasim/policy
            - github.com/osasim/osasim/sim
            - github.com/osasim/osasim/campaign/internal/point
            - github.com/osasim/osasim/campaign/internal/shortage
            - github.com/osasim/osasim/results
            - github.com/osasim/osasim/scenarios
            - github.com/osasim/osasim/traffic
        predict:
          <<: *module
          files: ["${base-path}/campaign/internal/predict/**"]
          allow:
            - *internal
            - github.com/osasim/osasim/analytic
            - github.com/osasim/osasim/campaign/internal/point
            - github.com/osasim/osasim/results
            - github.com/osasim/osasim/scenarios
            - github.com/osasim/osasim/traffic
        campaign:
          <<: *module
          files: ["${base-path}/campaign/*.go", "${base-path}/campaign/slurm/**"]
          allow:
            - *internal
            - github.com/osasim/osasim/analytic
            - github.com/osasim/osasim/campaign
            - github.com/osasim/osasim/nodes/mac
            - github.com/osasim/osasim/policy
            - github.com/osasim/osasim/results
            - github.com/osasim/osasim/scenarios
            - github.com/osasim/osasim/traffic
        program:
          <<: *module
          files: ["${base-path}/cmd/**", "${base-path}/cli/**"]
          allow:
            - *internal
            - github.com/osasim/osasim/campaign
            - github.com/osasim/osasim/cli
            - github.com/osasim/osasim/results
            - github.com/osasim/osasim/scenarios
            - github.com/osasim/osasim/traffic
