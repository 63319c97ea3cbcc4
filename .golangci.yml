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
  enable: [depguard, errorlint, exhaustive, gocritic, nilerr, nolintlint, revive, unconvert, unparam, usetesting, wastedassign]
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
    depguard:
      # The engine and the model are evidence for each other only while neither
      # can import the other. docs/architecture.md has the whole picture.
      rules:
        one-generator:
          files: ["!**/internal/random/*.go"]
          deny:
            - {pkg: golang.org/x/exp/rand, desc: use internal/random}
        scenarios:
          files: ["${base-path}/scenarios/**"]
          deny:
            - pkg: github.com/osasim/osasim/analytic
            - pkg: github.com/osasim/osasim/batchmeans
            - pkg: github.com/osasim/osasim/campaign
            - pkg: github.com/osasim/osasim/nodes
            - pkg: github.com/osasim/osasim/results
            - pkg: github.com/osasim/osasim/sim
        sim:
          files: ["${base-path}/sim/**"]
          deny:
            - pkg: github.com/osasim/osasim/analytic
            - pkg: github.com/osasim/osasim/campaign
            - pkg: github.com/osasim/osasim/results
            - pkg: github.com/osasim/osasim/scenarios
        nodes:
          files: ["${base-path}/nodes/**"]
          deny:
            - pkg: github.com/osasim/osasim/analytic
            - pkg: github.com/osasim/osasim/batchmeans
            - pkg: github.com/osasim/osasim/campaign
            - pkg: github.com/osasim/osasim/results
            - pkg: github.com/osasim/osasim/scenarios
            - pkg: github.com/osasim/osasim/sim
        traffic:
          files: ["${base-path}/traffic/**"]
          deny:
            - pkg: github.com/osasim/osasim/analytic
            - pkg: github.com/osasim/osasim/batchmeans
            - pkg: github.com/osasim/osasim/campaign
            - pkg: github.com/osasim/osasim/nodes
            - pkg: github.com/osasim/osasim/results
            - pkg: github.com/osasim/osasim/scenarios
            - pkg: github.com/osasim/osasim/sim
        batchmeans:
          files: ["${base-path}/batchmeans/**"]
          deny:
            - pkg: github.com/osasim/osasim/analytic
            - pkg: github.com/osasim/osasim/campaign
            - pkg: github.com/osasim/osasim/nodes
            - pkg: github.com/osasim/osasim/results
            - pkg: github.com/osasim/osasim/scenarios
            - pkg: github.com/osasim/osasim/sim
            - pkg: github.com/osasim/osasim/traffic
        analytic:
          files: ["${base-path}/analytic/**"]
          deny:
            - pkg: github.com/osasim/osasim/batchmeans
            - pkg: github.com/osasim/osasim/campaign
            - pkg: github.com/osasim/osasim/nodes
            - pkg: github.com/osasim/osasim/results
            - pkg: github.com/osasim/osasim/scenarios
            - pkg: github.com/osasim/osasim/sim
            - pkg: github.com/osasim/osasim/traffic
        results:
          files: ["${base-path}/results/**"]
          deny:
            - pkg: github.com/osasim/osasim/analytic
            - pkg: github.com/osasim/osasim/batchmeans
            - pkg: github.com/osasim/osasim/campaign
            - pkg: github.com/osasim/osasim/nodes
            - pkg: github.com/osasim/osasim/scenarios
            - pkg: github.com/osasim/osasim/sim
            - pkg: github.com/osasim/osasim/traffic
        below-the-engine:
          files: ["${base-path}/internal/**"]
          deny:
            - pkg: github.com/osasim/osasim/analytic
            - pkg: github.com/osasim/osasim/campaign
