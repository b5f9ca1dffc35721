namespace Texgraft.Jobs;

/// <summary>The checked values of a job's options, and when each last changed.</summary>
internal sealed class Settings(Method method)
{
    private readonly Dictionary<string, Option> options = method.Options.ToDictionary(option => option.Key);
    private readonly Dictionary<Address, double> scalars = [];
    private readonly Dictionary<Address, Vector3> vectors = [];
    private readonly Dictionary<Address, Raster> arrays = [];
    private readonly Dictionary<string, long> changes = [];

    /// <summary>Counts the changes so far.</summary>
    public long Clock { get; private set; }

    public long ChangedAt(string key) => changes.GetValueOrDefault(key);

    private IEnumerable<Address> Given => scalars.Keys.Concat(vectors.Keys).Concat(arrays.Keys);

    public bool IsSet(string key) =>
        scalars.ContainsKey(new(key)) || vectors.ContainsKey(new(key)) || Given.Any(address => address.Key == key);

    // A method may declare a shared key with a default of its own, which then holds for the shared code too.
    public double Get(ScalarOption option, int index = 0) =>
        scalars.TryGetValue(new(option.Key, index), out double value) || scalars.TryGetValue(new(option.Key), out value)
            ? value
            : (options.GetValueOrDefault(option.Key) as ScalarOption ?? option).Default;

    public Vector3 Get(VectorOption option) => vectors.GetValueOrDefault(new(option.Key), option.Default);

    public Raster? Get(Address address) => arrays.GetValueOrDefault(address);

    public Address[] Addresses(string key) =>
        [.. Given.Where(a => a.Key == key).OrderBy(a => a.Index).ThenBy(a => a.Name, StringComparer.Ordinal)];

    public void SetNumber(string name, double value) => Store(scalars, Address.Parse(name), Scalar(name).Check(value));

    public void SetText(string name, string text) => Store(scalars, Address.Parse(name), Scalar(name).Parse(text));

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
            Store(vectors, address, vector.Check(array));
        }
        else
        {
            Put(address, array);
        }
    }

    /// <summary>Sets an array that needs no checking.</summary>
    public void Put(Address address, Raster array)
    {
        if (Get(address) is not { } old || (old != array && !old.Holds(array)))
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

        Array.ForEach(Addresses(key), Remove);
    }

    public Settings Copy()
    {
        var copy = new Settings(method);
        copy.Follow(this);
        return copy;
    }

    /// <summary>Takes on the values of other settings. Only those that differ count as changed.</summary>
    public void Follow(Settings other)
    {
        Array.ForEach([.. Given.Except(other.Given)], Remove);
        other.scalars.ToList().ForEach(entry => Store(scalars, entry.Key, entry.Value));
        other.vectors.ToList().ForEach(entry => Store(vectors, entry.Key, entry.Value));
        other.arrays.ToList().ForEach(entry => Put(entry.Key, entry.Value));
    }

    private void Remove(Address address)
    {
        scalars.Remove(address);
        vectors.Remove(address);
        arrays.Remove(address);
        changes[address.Key] = ++Clock;
    }

    private void CheckAddress(Option option, Address address)
    {
        if (address.Index >= (option.Listed ? Limits.Samples : 1))
        {
            throw new RefusalException(option.Listed
                ? $"'{address}' is past the limit of {Limits.Samples} in the list."
                : $"'{address}' is not allowed: there is only one '{option.Key}'.");
        }

        bool isNamed = option is ArrayOption { Named: true };
        if (isNamed != address.Name.Length > 0)
        {
            throw new RefusalException(isNamed
                ? $"'{address}' needs a name, as in '{option.Key}.normal'."
                : $"'{address}' is not allowed: '{option.Key}' takes no name.");
        }

        if (Addresses(option.Key).Count(other => other.Index == address.Index && other != address) >= Limits.Maps)
        {
            throw new RefusalException($"'{address}' is past the limit of {Limits.Maps} maps for a sample.");
        }
    }

    private void Store<T>(Dictionary<Address, T> values, Address address, T value)
        where T : IEquatable<T>
    {
        if (!values.TryGetValue(address, out T? old) || !old.Equals(value))
        {
            values[address] = value;
            changes[address.Key] = ++Clock;
        }
    }

    private ScalarOption Scalar(string name)
    {
        if (options.GetValueOrDefault(name) is ScalarOption plain)
        {
            return plain;
        }

        var address = Address.Parse(name);
        ScalarOption option = Find(address.Key) as ScalarOption
            ?? throw new RefusalException($"'{name}' takes an array, not a single value.");
        CheckAddress(option, address);
        return option;
    }

    private Option Find(string key) =>
        options.GetValueOrDefault(key) ?? throw new RefusalException(
            $"The method '{method.Name}' has no option '{key}'. It takes: {string.Join(", ", options.Keys)}.");
}
