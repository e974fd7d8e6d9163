version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - depguard
    - errorlint
    - gochecknoinits
    - gocritic
    - misspell
    - nilerr
    - nolintlint
    - revive
    - rowserrcheck
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        - (io.Closer).Close
        - (*database/sql.Rows).Close
    nolintlint:
      require-explanation: true
      require-specific: true
    # Who may import whom. Tests may import any package, so that they can run on real databases.
    depguard:
      rules:
        pricing:
          list-mode: strict
          files: ["${base-path}/pricing/**", "!$test"]
          allow: [$gostd, github.com/shopspring/decimal]
        giftrec:
          list-mode: strict
          files: ["${base-path}/giftrec/**", "!$test"]
          allow: [$gostd]
        cart:
          list-mode: lax
          files: ["${base-path}/cart/**", "!$test"]
          allow:
            - github.com/cartwright/cartwright/cart
            - github.com/cartwright/cartwright/giftrec
            - github.com/cartwright/cartwright/pricing
          deny:
            - {pkg: github.com/cartwright/cartwright, desc: cart imports only pricing and giftrec}
            - {pkg: net/http, desc: HTTP belongs in httpapi}
        ports:
          list-mode: lax
          files: ["${base-path}/ports/**", "!$test"]
          allow:
            - github.com/cartwright/cartwright/cart
            - github.com/cartwright/cartwright/ports
            - github.com/cartwright/cartwright/pricing
          deny:
            - {pkg: github.com/cartwright/cartwright, desc: ports imports only cart and pricing}
            - {pkg: net/http, desc: HTTP belongs in httpapi}
        storage:
          list-mode: lax
          files: ["${base-path}/storage/**", "!$test"]
          allow:
            - github.com/cartwright/cartwright/cart
            - github.com/cartwright/cartwright/ports
            - github.com/cartwright/cartwright/storage
          deny:
            - {pkg: github.com/cartwright/cartwright, desc: storage imports only cart and ports}
            - {pkg: net/http, desc: HTTP belongs in httpapi}
        httpapi:
          list-mode: lax
          files: ["${base-path}/httpapi/**", "!$test"]
          allow:
            - github.com/cartwright/cartwright/cart
            - github.com/cartwright/cartwright/httpapi
            - github.com/cartwright/cartwright/ports
            - github.com/cartwright/cartwright/pricing
          deny:
            - {pkg: github.com/cartwright/cartwright, desc: "httpapi imports only cart, ports and pricing"}
        sql:
          list-mode: lax
          files: ["${base-path}/cart/**", "${base-path}/ports/**", "${base-path}/httpapi/**", "!$test"]
          deny:
            - {pkg: database/sql, desc: SQL belongs in storage}
            - {pkg: github.com/uptrace/bun, desc: SQL belongs in storage}

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/cartwright/cartwright]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
