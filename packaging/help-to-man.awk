# Turns one --help, as CLI11 lays it out, into roff. `command` is the subcommand, or empty.

function escaped(text,    result, i, c) {
  for (i = 1; i <= length(text); i++) {
    c = substr(text, i, 1)
    result = result (c == "\\" ? "\\e" : c == "-" ? "\\-" : c == "'" ? "\\(aq" : c)
  }
  sub(/^ +/, "", result)
  sub(/ +$/, "", result)
  return "\\&" result
}

# The first word in bold, its arguments in italics.
function term(text,    rest) {
  sub(/^ +/, "", text)
  sub(/ +$/, "", text)
  if (match(text, / /)) {
    rest = " \\fI" escaped(substr(text, RSTART))
    text = substr(text, 1, RSTART - 1)
  }
  gsub(/,/, ", ", text)
  return "\\fB" escaped(text) rest "\\fR"
}

function continues(text) { return text ~ /^      / }

{ line[NR] = $0 }
/^  -h,--help / && match($0, /--help +/) { column = RSTART + RLENGTH }
/^Usage: / && !usage { usage = NR }

END {
  if (!usage || !column) {
    print "help-to-man.awk: this is not the layout of CLI11's help" >"/dev/stderr"
    exit 1
  }
  print command ? ".SS " escaped(command) : ".SH SYNOPSIS"
  print term(substr(line[usage], 8))
  print command ? ".PP" : ".SH DESCRIPTION"
  for (i = 1; i < usage; i++) print escaped(line[i])

  for (i = usage + 1; i <= NR; i++) {
    text = line[i]
    if (text == "" || text ~ /^(Positionals|Options|Subcommands):$/) {
      fresh = 1
      listing_commands = text == "Subcommands:"
      if (listing_commands) has_commands = 1
    } else if (listing_commands || text ~ /^Exit status:/ || (command && text ~ /^  -h,--help /)) {
      continue  # The page says these once.
    } else if (continues(text)) {
      print escaped(text)
    } else if (text ~ /^  / && line[i - 1] ~ /^(  |[A-Z].*:$)/ && text !~ /^ +babel(spec|ref) /) {
      # A term that is too wide for its column has its description on the next line.
      wide = continues(line[i + 1]) && substr(text, column - 2, 2) != "  "
      print ".TP"
      print term(wide ? text : substr(text, 1, column - 1))
      if (!wide) print escaped(substr(text, column))
    } else {
      print fresh ? ".PP" : ".br"
      print escaped(text)
      fresh = 0
    }
  }
  if (has_commands && !command) print ".SH COMMANDS"
}
