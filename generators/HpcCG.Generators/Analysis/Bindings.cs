using HpcCG.Generators.Representation;

namespace HpcCG.Generators.Analysis;

/// <summary>The value of each variable, with a way to try a branch and take it back.</summary>
internal sealed class Bindings
{
    private readonly Dictionary<Variable, Node?> current = [];
    private readonly Stack<(Variable Variable, Node? Before)> trail = new();

    public Node? this[Variable variable]
    {
        get => current.TryGetValue(variable, out Node? value) ? value : null;
        set
        {
            trail.Push((variable, this[variable]));
            current[variable] = value;
        }
    }

    /// <summary>Runs the action, undoes its assignments, and returns what they were.</summary>
    public Dictionary<Variable, Node> Try(Action action)
    {
        int mark = trail.Count;
        action();
        Dictionary<Variable, Node> changes = [];
        while (trail.Count > mark)
        {
            (Variable variable, Node? before) = trail.Pop();
            if (!changes.ContainsKey(variable))
            {
                changes[variable] = current[variable]!;
            }

            current[variable] = before;
        }

        return changes;
    }
}
