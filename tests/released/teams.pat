# Labelled patterns. A file without jobs counts its patterns.
#   sandslash run examples/patterns/teams.pat examples/graphs/friends.txt --labels examples/graphs/teams.csv

# Someone from any team is the only link between a designer and a seller.
pattern go_between {
    d:design - m - s:sales
    d !- s
    without other { other - d; other - s }
}

pattern research_trio { a:research - b:research - c:research - a }
