# Frequent patterns of graphs/proteins.lg, by supports that are more than a number.

# The paper's domain support. A pattern vertex's domain is the set of vertices that stand for it in
# some mapping. Domains merge by union, and the support is the size of the smallest.
search frequent on edges 3 {
    labelled
    anti_monotonic
    min_support 30

    get_domains %{
        for (int i = 0; i < size(); i++) add_to_domain(i, vertex(i), 1);
    %}
    measure_domains %{
        int64_t smallest = domain(0).size;
        for (int i = 1; i < size(); i++) smallest = min(smallest, domain(i).size);
        return smallest;
    %}
}

# A mapping is as strong as its lightest vertex. Each member of a domain keeps the strength of its
# strongest mapping, and the support is the least sum over a domain.
search abundant on edges 3 {
    array weight integer from "abundance.csv"
    labelled
    anti_monotonic
    min_support 1000

    get_domains %{
        int64_t lightest = weight[vertex(0)];
        for (int i = 1; i < size(); i++) lightest = min(lightest, weight[vertex(i)]);
        for (int i = 0; i < size(); i++) add_to_domain(i, vertex(i), lightest);
    %}
    reduce %{ return max(a, b); %}
    measure_domains %{
        support_t least = 0;
        for (int i = 0; i < size(); i++) {
            support_t sum = 0;
            for_each(v, domain(i)) sum += share(i, v);
            if (i == 0 || sum < least) least = sum;
        }
        return least;
    %}
}
