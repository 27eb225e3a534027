"""Plans that visit matches: matching orders, partial orders and counted tails."""
