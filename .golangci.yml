version: "2"

linters:
  default: standard
  enable:
    - depguard
    - errorlint
    - gocritic
    - misspell
    - nolintlint
    - revive
    - testifylint
    - unconvert
    - unparam
  settings:
    # Imports run one way. An entry is a prefix unless it ends in $. Tests may import anything.
    depguard:
      rules:
        resp:
          list-mode: strict
          files: ["${base-path}/resp/**", "!$test"]
          allow: [$gostd, gyre/resp]
        eventloop:
          list-mode: strict
          files: ["${base-path}/eventloop/**", "!$test"]
          allow: [$gostd, gyre/eventloop, golang.org/x/sys, github.com/tidwall/evio]
        keyspace:
          list-mode: strict
          files: ["${base-path}/keyspace/**", "!$test"]
          allow: [$gostd, gyre/keyspace, gyre/internal/num$, gyre/internal/listpack$, golang.org/x/sys]
        persist:
          list-mode: strict
          files: ["${base-path}/persist/**", "!$test"]
          allow: [$gostd, gyre/persist, gyre/keyspace$, gyre/resp$, gyre/internal/num$, gyre/internal/listpack$, golang.org/x/sys]
        bench:
          list-mode: strict
          files: ["${base-path}/bench/**", "!$test"]
          allow: [$gostd, gyre/bench, gyre/resp$, golang.org/x/sys]
        leaves:
          list-mode: strict
          files: ["${base-path}/internal/num/**", "${base-path}/internal/listpack/**", "!$test"]
          allow: [$gostd, gyre/internal/num$]
        testkit:
          list-mode: strict
          files: ["${base-path}/internal/testkit/**", "!$test"]
          allow: [$gostd, gyre/persist/disk$, gyre/resp$, github.com/stretchr/testify]
        product:
          list-mode: lax
          files:
            - "!${base-path}/internal/difftest/**"
            - "!${base-path}/internal/server/servertest/**"
            - "!${base-path}/internal/testkit/**"
            - "!$test"
          deny:
            - { pkg: gyre/internal/command/commandtest, desc: it is for tests }
            - { pkg: gyre/internal/difftest, desc: it is for tests }
            - { pkg: gyre/internal/server/servertest, desc: it is for tests }
            - { pkg: gyre/internal/testkit, desc: it is for tests }
            - { pkg: github.com/stretchr/testify, desc: it is for tests }
            - { pkg: github.com/redis/, desc: client libraries are for tests }
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      enable-default-rules: true
      rules:
        - name: exported
          arguments: [disableStutteringCheck]
        # A family's table of commands reads as data only without a qualifier on each word.
        - name: dot-imports
          arguments: [{ allowedPackages: [gyre/internal/command] }]
        # Handlers share one signature, whether or not they need every parameter.
        - name: unused-parameter
          disabled: true
    staticcheck:
      dot-import-whitelist: [gyre/internal/command]
    testifylint:
      # Tests compare floats exactly on purpose, and go on after a wrong error.
      disable: [float-compare, require-error]
  exclusions:
    rules:
      - linters: [errcheck]
        text: 'Error return value of `(.*\.[cC]lose|fmt\.Fprint(f|ln)?)` is not checked'
      - linters: [errcheck]
        path: _test\.go$
        source: '^\s*defer |\.Cleanup\('

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
