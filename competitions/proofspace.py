"""The BenchExec tool-info module for proofspace, as install.sh lays it out."""

import benchexec.result as result
import benchexec.tools.template

VERDICTS = {
    "true": result.RESULT_TRUE_PROP,
    "false(termination)": result.RESULT_FALSE_TERMINATION,
    "unknown": result.RESULT_UNKNOWN,
}


class Tool(benchexec.tools.template.BaseTool2):
    """Proves or refutes the termination of C programs."""

    REQUIRED_PATHS = ["bin", "node_modules", "runtime"]

    def name(self):
        return "proofspace"

    def executable(self, tool_locator):
        return tool_locator.find_executable("proofspace", subdir="bin")

    def version(self, executable):
        return self._version_from_tool(executable)

    def program_files(self, executable):
        return self._program_files_from_executable(executable, self.REQUIRED_PATHS, parent_dir=True)

    def cmdline(self, executable, options, task, rlimits):
        words = [executable, "svcomp", task.single_input_file]
        if task.property_file:
            words.append(f"--spec={task.property_file}")
        if task.options and task.options.get("data_model"):
            words.append(f"--data-model={task.options['data_model']}")
        # BenchExec limits CPU time, which it enforces itself. Ours is on the wall clock.
        seconds = rlimits.walltime or rlimits.cputime
        if seconds:
            words.append(f"--timeout={seconds}")
        # Of an option that is given twice the last counts, so the benchmark's own come last.
        return words + list(options)

    def determine_result(self, run):
        # Warnings on standard error may come before the verdict.
        lines = (line.strip() for line in run.output)
        return next((VERDICTS[line] for line in lines if line in VERDICTS), result.RESULT_ERROR)
