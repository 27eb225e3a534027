# Feed-forward loops in a gene network, told apart by the effect of each arc.
#   sandslash run examples/patterns/regulation.pat examples/graphs/genes.csv --edge-label-column effect

option directed

pattern coherent   { x -[activates]-> y -[activates]-> z; x -[activates]-> z }
pattern incoherent { x -[activates]-> y -[represses]-> z; x -[activates]-> z }
pattern one_way    { x -> y; y !-> x }

count coherent, incoherent, one_way
count motifs(3)
