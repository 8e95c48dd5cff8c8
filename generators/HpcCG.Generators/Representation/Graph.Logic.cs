namespace HpcCG.Generators.Representation;

// Conditions. A negated comparison of doubles stays a negation, because NaN fails both a < b and a >= b.
internal sealed partial class Graph
{
    public static IEnumerable<Node> Conjuncts(Node condition) =>
        condition.Op == Op.And ? condition.Args.SelectMany(Conjuncts)
        : condition.IsTrue ? []
        : [condition];

    public Node Compare(Op op, Node a, Node b)
    {
        if (a.Kind == Kind.Bool)
        {
            return Select(a, b, Not(b));
        }

        if (!(a.IsConstant && b.IsConstant) && !(a == b && a.Kind == Kind.Int))
        {
            return op == Op.LessOrEqual && a.Kind == Kind.Int
                ? Not(Compare(Op.Less, b, a))
                : Share(new(op, Kind.Bool, a, b));
        }

        return Bool(
            op == Op.Less ? a.Number < b.Number
            : op == Op.Equal ? a.Number == b.Number
            : a.Number <= b.Number
        );
    }

    public Node InRange(Node index, Node length) =>
        index.IsConstant && (length.IsConstant || index.Integer < 0)
            ? Bool(index.Integer >= 0 && index.Integer < length.Integer)
        : LeadsToAnotherArray(index) ? False
        : Share(new(Op.InRange, Kind.Bool, index, length));

    public Node Not(Node a) =>
        a.IsConstant ? Bool(a.IsFalse)
        : a.Op == Op.Not ? a[0]
        : Share(new(Op.Not, Kind.Bool, a));

    public Node And(Node a, Node b) =>
        a.IsTrue || a == b ? b
        : b.IsTrue ? a
        : a.IsFalse || b.IsFalse || AreOpposite(a, b) ? False
        : Commutative(Op.And, Kind.Bool, a, b);

    public Node Or(Node a, Node b) =>
        a.IsFalse || a == b ? b
        : b.IsFalse ? a
        : a.IsTrue || b.IsTrue || AreOpposite(a, b) ? True
        : Commutative(Op.Or, Kind.Bool, a, b);

    public Node All(IEnumerable<Node> conditions) => conditions.Aggregate(True, And);

    public Node Select(Node condition, Node then, Node otherwise)
    {
        if (condition.IsConstant || then == otherwise)
        {
            return condition.IsFalse ? otherwise : then;
        }

        if (condition.Op == Op.Not)
        {
            return Select(condition[0], otherwise, then);
        }

        if (then.Op == Op.Select && then[0] == condition)
        {
            return Select(condition, then[1], otherwise);
        }

        if (otherwise.Op == Op.Select && otherwise[0] == condition)
        {
            return Select(condition, then, otherwise[2]);
        }

        return then.Kind == Kind.Bool
            ? SelectCondition(condition, then, otherwise)
            : Share(new(Op.Select, then.Kind, condition, then, otherwise) { TypeName = then.TypeName });
    }

    /// <summary>Whether it is the distance between elements of two scratch arrays, which never overlap.</summary>
    private static bool LeadsToAnotherArray(Node distance) =>
        distance.Op == Op.Linear && distance.Args.Count(atom => atom.Op == Op.Origin) > 1;

    private static bool AreOpposite(Node a, Node b) => (a.Op == Op.Not && a[0] == b) || (b.Op == Op.Not && b[0] == a);

    private Node SelectCondition(Node condition, Node then, Node otherwise) =>
        then.IsTrue || then == condition ? Or(condition, otherwise)
        : otherwise.IsTrue ? Or(Not(condition), then)
        : otherwise == condition ? And(condition, then)
        : Or(And(condition, then), And(Not(condition), otherwise));
}
