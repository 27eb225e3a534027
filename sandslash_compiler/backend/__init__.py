"""From a plan to something that runs: lowering, then bytecode for the interpreter, or C."""
