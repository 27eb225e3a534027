# Shapes in a friendship network.
#   sandslash run examples/patterns/tour.pat examples/graphs/friends.txt

pattern diamond {
    a - b - c - a
    a - d - b
}

# Two of b's friends who do not know each other.
pattern broker { a - b - c; a !- c }

# Three friends with no fourth friend in common.
pattern lone_triangle {
    a - b - c - a
    without x { x - a; x - b; x - c }
}

count diamond, broker, lone_triangle
list lone_triangle limit 3
exists 12-clique
count motifs(4)
