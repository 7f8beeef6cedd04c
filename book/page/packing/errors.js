// Node shows the line at which an error was thrown, and in Pyodide that line is a megabyte long.
process.on("uncaughtException", (error) => {
  console.error(error.stack ?? error);
  process.exit(1);
});
