export function formatBytes(bytes: number): string {
  if (bytes >= 1e15) return `${(bytes / 1e9).toExponential(1)} GB`;
  const [size, unit] =
    bytes >= 1e12 ? [1e12, "TB"] : bytes >= 1e9 ? [1e9, "GB"] : bytes >= 1e6 ? [1e6, "MB"] : [1e3, "kB"];
  return `${(bytes / size).toFixed(1)} ${unit}`;
}
