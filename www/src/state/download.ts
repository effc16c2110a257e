export function download(name: string, content: BlobPart, type = "application/octet-stream"): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content], { type }));
  link.download = name.replace(/[^\w.-]+/g, "_").replace(/^\./, "root.");
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10_000);
}
