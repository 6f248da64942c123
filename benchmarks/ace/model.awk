# The model in XCSP3. b[i] says that a voice enters on beat i. The arguments are n and the onsets.
BEGIN {
    n = ARGV[1]
    print "<instance format=\"XCSP3\" type=\"CSP\">"
    print "<variables><array id=\"b\" size=\"[" n "]\"> 0 1 </array></variables>"
    print "<constraints><intension> eq(b[0],1) </intension>"

    # Each beat is struck once.
    for (beat = 0; beat < n; beat++) {
        printf "<sum><list>"
        for (i = 2; i < ARGC; i++) printf " b[%d]", (beat - ARGV[i] + n) % n
        print " </list><condition> (eq,1) </condition></sum>"
    }

    # For each prime p of n, some entry is not repeated n / p beats later.
    for (p = 2; p <= n; p++) {
        if (n % p || is_composite(p)) continue
        printf "<sum><list>"
        for (beat = 0; beat < n; beat++) printf " gt(b[%d],b[%d])", beat, (beat + n / p) % n
        print " </list><condition> (ge,1) </condition></sum>"
    }
    print "</constraints></instance>"
}

function is_composite(number, divisor) {
    for (divisor = 2; divisor * divisor <= number; divisor++) if (number % divisor == 0) return 1
    return 0
}
