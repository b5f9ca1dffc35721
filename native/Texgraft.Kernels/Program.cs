using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;
using Texgraft.Kernels;

// Writes the kernel as OpenCL C to the file named by the argument. ILGPU generates code at run time, which a NativeAOT
// library cannot, so this happens during the build. No device is needed, and no optional capability is assumed.
using Context context = Context.Create(builder =>
    builder.Optimize(OptimizationLevel.O2).Inlining(InliningMode.Aggressive));
var capabilities = new CLCapabilityContext(false, false, false, false, false);
using var backend = new CLBackend(context, capabilities, CLDeviceVendor.Other, CLCVersion.CL20);
var entry =
    EntryPointDescription.FromImplicitlyGroupedKernel(typeof(LayoutKernel).GetMethod(nameof(LayoutKernel.Render))!);
var kernel = (CLCompiledKernel)backend.Compile(entry, KernelSpecialization.Empty);
File.WriteAllText(args[0], kernel.Source.Replace(kernel.Name, KernelFrame.EntryPoint, StringComparison.Ordinal));
