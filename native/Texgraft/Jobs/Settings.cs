namespace Texgraft.Jobs;

/// <summary>The checked values of a job's options, and when each last changed.</summary>
internal sealed class Settings(Method method)
{
    private readonly Dictionary<string, Option> options = method.Options.ToDictionary(option => option.Key);
    private readonly Dictionary<string, double> scalars = [];
    private readonly Dictionary<string, Vector3> vectors = [];
    private readonly Dictionary<Address, Raster> arrays = [];
    private readonly Dictionary<string, long> changes = [];

    /// <summary>Counts the changes so far.</summary>
    public long Clock { get; private set; }

    public long ChangedAt(string key) => changes.GetValueOrDefault(key);

    public bool IsSet(string key) =>
        scalars.ContainsKey(key) || vectors.ContainsKey(key) || arrays.Keys.Any(address => address.Key == key);

    // A method may declare a shared key with a default of its own, which then holds for the shared code too.
    public double Get(ScalarOption option) =>
        scalars.TryGetValue(option.Key, out double value)
            ? value
            : (options.GetValueOrDefault(option.Key) as ScalarOption ?? option).Default;

    public Vector3 Get(VectorOption option) => vectors.GetValueOrDefault(option.Key, option.Default);

    public Raster? Get(Address address) => arrays.GetValueOrDefault(address);

    public Address[] Addresses(string key) =>
        [.. arrays.Keys.Where(a => a.Key == key).OrderBy(a => a.Index).ThenBy(a => a.Name, StringComparer.Ordinal)];

    public void SetNumber(string key, double value) => Store(scalars, key, Scalar(key).Check(value));

    public void SetText(string key, string text) => Store(scalars, key, Scalar(key).Parse(text));

    public void CheckShape(string name, Shape shape)
    {
        var address = Address.Parse(name);
        switch (Find(address.Key))
        {
            case ArrayOption option:
                CheckAddress(option, address);
                option.CheckShape(name, shape);
                break;
            case ScalarOption option:
                throw new RefusalException($"'{name}' cannot be an array: it takes {option.Allowed}.");
            case VectorOption when shape.Count != 3 || address.Key != name:
                throw new RefusalException($"'{name}' cannot be {shape}: it takes {VectorOption.Allowed}.");
        }
    }

    public void SetArray(string name, Raster array)
    {
        CheckShape(name, array.Shape);
        array.CheckFinite(name);
        var address = Address.Parse(name);
        if (Find(address.Key) is VectorOption vector)
        {
            Store(vectors, name, vector.Check(array));
        }
        else if (Get(address)?.Holds(array) != true)
        {
            arrays[address] = array;
            changes[address.Key] = ++Clock;
        }
    }

    public void Unset(string key)
    {
        if (!IsSet(Find(key).Key))
        {
            return;
        }

        scalars.Remove(key);
        vectors.Remove(key);
        Array.ForEach(Addresses(key), address => arrays.Remove(address));
        changes[key] = ++Clock;
    }

    private void CheckAddress(ArrayOption option, Address address)
    {
        if (address.Index >= (option.Listed ? Limits.Samples : 1))
        {
            throw new RefusalException(option.Listed
                ? $"'{address}' is past the limit of {Limits.Samples} in the list."
                : $"'{address}' is not allowed: there is only one '{option.Key}'.");
        }

        if (option.Named != address.Name.Length > 0)
        {
            throw new RefusalException(option.Named
                ? $"'{address}' needs a name, as in '{option.Key}.normal'."
                : $"'{address}' is not allowed: '{option.Key}' takes no name.");
        }

        if (Addresses(option.Key).Count(other => other.Index == address.Index && other != address) >= Limits.Maps)
        {
            throw new RefusalException($"'{address}' is past the limit of {Limits.Maps} maps for a sample.");
        }
    }

    private void Store<T>(Dictionary<string, T> values, string key, T value)
        where T : IEquatable<T>
    {
        if (!values.TryGetValue(key, out T? old) || !old.Equals(value))
        {
            values[key] = value;
            changes[key] = ++Clock;
        }
    }

    private ScalarOption Scalar(string key) =>
        Find(key) as ScalarOption ?? throw new RefusalException($"'{key}' takes an array, not a single value.");

    private Option Find(string key) =>
        options.GetValueOrDefault(key) ?? throw new RefusalException(
            $"The method '{method.Name}' has no option '{key}'. It takes: {string.Join(", ", options.Keys)}.");
}
