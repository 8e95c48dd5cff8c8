using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Emit;

namespace HpcCG.Solving;

/// <summary>
/// Compiles every method that some entry points can reach. A virtual call reaches the override in each type of which an
/// object exists or is made. So no list of paths has to be kept up by hand.
/// </summary>
[RequiresUnreferencedCode("It reads the IL of methods.")]
[RequiresDynamicCode("It makes generic methods.")]
internal sealed class CallGraph
{
    private const BindingFlags Own = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance;

    private readonly HashSet<Assembly> assemblies;
    private readonly HashSet<MethodBase> reached = [];
    private readonly Queue<MethodBase> pending = [];
    private readonly HashSet<Type> made = [];
    private readonly HashSet<MethodInfo> virtualCalls = [];

    /// <param name="existing">The types of the objects that the entry points are given. Their assemblies are searched too.</param>
    public CallGraph(Type[] existing)
    {
        assemblies = [typeof(CallGraph).Assembly, .. existing.Select(type => type.Assembly)];
        made.UnionWith(existing);
    }

    /// <summary>For an object that exists already, and so holds whatever its constructor made.</summary>
    public void AddConstructorsOf(Type type) => Array.ForEach(type.GetConstructors(Own), Reach);

    public void Compile(IEnumerable<MethodInfo> entries, CancellationToken cancellation)
    {
        entries.ToList().ForEach(Reach);
        while (!cancellation.IsCancellationRequested && pending.TryDequeue(out MethodBase? method))
        {
            try
            {
                Prepare(method);
                Search(method);
            }
            catch (Exception exception) when (exception is not OutOfMemoryException)
            {
                // A method that cannot be loaded is on a path that no solve may take, and one that does will report it.
            }
        }
    }

    private static void Prepare(MethodBase method)
    {
        Type[] arguments = [.. method.DeclaringType?.GenericTypeArguments ?? [], .. ArgumentsOf(method)];
        RuntimeHelpers.PrepareMethod(method.MethodHandle, Array.ConvertAll(arguments, type => type.TypeHandle));
    }

    private static Type[] ArgumentsOf(MethodBase method) => method.IsGenericMethod ? method.GetGenericArguments() : [];

    /// <summary>The kernels for 512 bits are the longest to compile, and most processors never run them.</summary>
    private static bool IsForOtherHardware(MethodBase method) =>
        Vectors.Hardware.VectorBits < 512
        && $"{method.DeclaringType} {method.Name} {string.Join<Type>(' ', ArgumentsOf(method))}" is var name
        && (name.Contains("Vector512") || name.Contains("Simd512") || name.Contains("Lanes512"));

    /// <summary>The method of a type that a virtual call runs. Null if the type has none.</summary>
    private static MethodInfo? OverrideIn(Type type, MethodInfo declared)
    {
        Type owner = declared.DeclaringType!;
        if (
            type.IsArray
            || type.IsInterface
            || !(owner.IsInterface ? type.GetInterfaces().Contains(owner) : owner.IsAssignableFrom(type))
        )
        {
            return null;
        }

        InterfaceMapping map = owner.IsInterface ? type.GetInterfaceMap(owner) : default;
        MethodInfo? found = owner.IsInterface
            ? map.TargetMethods.ElementAtOrDefault(
                Array.FindIndex(map.InterfaceMethods, declared.HasSameMetadataDefinitionAs)
            )
            : Array.Find(
                type.GetMethods(Own),
                m => m.GetBaseDefinition().HasSameMetadataDefinitionAs(declared.GetBaseDefinition())
            );
        return found is { IsGenericMethodDefinition: true }
            ? found.MakeGenericMethod(declared.GetGenericArguments())
            : found;
    }

    /// <summary>The framework comes compiled, but for its generic code and that on vectors, whose width it cannot know.</summary>
    private bool NeedsSearch(MethodBase method) =>
        assemblies.Contains(method.Module.Assembly)
        || method.IsGenericMethod
        || method.DeclaringType
            is { IsGenericType: true }
                or { Namespace: "System.Numerics" or "System.Runtime.Intrinsics" };

    private void Search(MethodBase method)
    {
        (Type[]? ofType, Type[] ofMethod) = (method.DeclaringType?.GenericTypeArguments, ArgumentsOf(method));
        Type? constrained = null;
        foreach ((OpCode code, int token) in NeedsSearch(method) ? Instructions.WithTokens(method) : [])
        {
            MemberInfo? member = method.Module.ResolveMember(token, ofType, ofMethod);
            Follow(code, member, constrained);
            constrained = code == OpCodes.Constrained ? (Type?)member : null;
        }
    }

    private void Follow(OpCode code, MemberInfo? member, Type? constrained)
    {
        switch (member)
        {
            case MethodInfo { IsVirtual: true } target
                when constrained is not null && (constrained.IsValueType || target.IsStatic):
                Reach(OverrideIn(constrained, target));
                break;
            case MethodInfo { IsVirtual: true } target when code == OpCodes.Callvirt || code == OpCodes.Ldvirtftn:
                Dispatch(target);
                break;
            case MethodBase target:
                Reach(target);
                Make(code == OpCodes.Newobj && !target.DeclaringType!.IsValueType ? target.DeclaringType : null);
                break;
            case FieldInfo { IsStatic: true, DeclaringType: { } owner } when assemblies.Contains(owner.Assembly):
                Reach(owner.TypeInitializer);
                break;
            case FieldInfo { IsStatic: true, IsInitOnly: true, DeclaringType.IsGenericType: true } shared
                when shared.Module == typeof(object).Module && !shared.FieldType.IsValueType:
                // The framework makes its default comparers by reflection, so no instruction names their types.
                Make(shared.GetValue(null)?.GetType());
                break;
            case Type type when code == OpCodes.Box && assemblies.Contains(type.Assembly):
                Make(type);
                break;
        }
    }

    private void Reach(MethodBase? method)
    {
        if (method is { IsAbstract: false } && reached.Add(method) && !IsForOtherHardware(method))
        {
            pending.Enqueue(method);
        }
    }

    private void Make(Type? type)
    {
        if (type is not null && made.Add(type))
        {
            virtualCalls.ToList().ForEach(call => Reach(OverrideIn(type, call)));
        }
    }

    private void Dispatch(MethodInfo call)
    {
        // Every type overrides the methods of object, and a solve calls none of them.
        if (call.DeclaringType != typeof(object) && virtualCalls.Add(call))
        {
            made.ToList().ForEach(type => Reach(OverrideIn(type, call)));
        }
    }
}
