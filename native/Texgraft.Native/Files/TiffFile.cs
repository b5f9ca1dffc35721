using BitMiracle.LibTiff.Classic;

namespace Texgraft.Native.Files;

/// <summary>A TIFF file's first image through LibTiff.NET, which here throws where it would print.</summary>
internal sealed class TiffFile : IDisposable
{
    /// <summary>A tile's size is not bounded by the image's, so it needs a limit of its own.</summary>
    private const int LargestTile = 4096;

    [ThreadStatic]
    private static string? lastError;

    private readonly Tiff tiff;

    static TiffFile() => Tiff.SetErrorHandler(new QuietHandler());

    public TiffFile(byte[] file)
    {
        lastError = null;
        tiff = Tiff.ClientOpen("", "r", new MemoryStream(file, writable: false), new WholeStream()) ?? throw Failure();
    }

    public bool HasDecoder => tiff.IsCodecConfigured((Compression)Field(TiffTag.COMPRESSION));

    public byte[]? Profile => tiff.GetField(TiffTag.ICCPROFILE) is [_, var data] ? data.ToByteArray() : null;

    /// <summary>What the first channel past the colours holds, if there is one.</summary>
    public ExtraSample? Extra =>
        tiff.GetField(TiffTag.EXTRASAMPLES) is [_, var kinds] && kinds.ToShortArray() is [short first, ..]
            ? (ExtraSample)first
            : null;

    /// <summary>The size of the strips or tiles, in pixels.</summary>
    public (int Width, int Height) Block
    {
        get
        {
            int stripRows = (int)Math.Min((uint)Field(TiffTag.ROWSPERSTRIP), Field(TiffTag.IMAGELENGTH));
            var (width, height) = tiff.IsTiled()
                ? (Field(TiffTag.TILEWIDTH), Field(TiffTag.TILELENGTH))
                : (Field(TiffTag.IMAGEWIDTH), stripRows);
            int largest = tiff.IsTiled() ? LargestTile : Limits.ImageSide;
            return Math.Min(width, height) >= 1 && Math.Max(width, height) <= largest
                ? (width, height)
                : throw new InvalidDataException($"Its blocks are {width} x {height} pixels.");
        }
    }

    public int Field(TiffTag tag) => tiff.GetFieldDefaulted(tag) is [var value, ..] ? value.ToInt() : 0;

    /// <summary>Decompresses a strip or a tile, and undoes its prediction and byte order.</summary>
    public void ReadBlock(int index, byte[] block)
    {
        int length = tiff.IsTiled()
            ? tiff.ReadEncodedTile(index, block, 0, block.Length)
            : tiff.ReadEncodedStrip(index, block, 0, block.Length);
        if (length < 0)
        {
            throw Failure();
        }
    }

    /// <summary>8-bit RGBA as it is stored, without turning it upright.</summary>
    public int[] ReadRgba()
    {
        (int width, int height) = (Field(TiffTag.IMAGEWIDTH), Field(TiffTag.IMAGELENGTH));
        int[] pixels = new int[width * height];
        var asStored = (Orientation)Field(TiffTag.ORIENTATION);
        return tiff.ReadRGBAImageOriented(width, height, pixels, asStored, stopOnError: true)
            ? pixels
            : throw Failure();
    }

    public void Dispose() => tiff.Dispose();

    private static InvalidDataException Failure() => new(lastError ?? "It cannot be parsed.");

    /// <summary>LibTiff.NET goes on without a field that is cut off, though it may be the palette.</summary>
    private sealed class WholeStream : TiffStream
    {
        /// <summary>Some writers leave out the link that ends the last directory.</summary>
        private const int LinkBytes = 4;

        public override int Read(object clientData, byte[] buffer, int offset, int count)
        {
            int read = base.Read(clientData, buffer, offset, count);
            return read == count || count == LinkBytes ? read : throw new EndOfStreamException("It is cut short.");
        }
    }

    private sealed class QuietHandler : TiffErrorHandler
    {
        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args) =>
            lastError = string.Format(null, format, args);

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args)
        {
        }
    }
}
