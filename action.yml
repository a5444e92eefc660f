name: babelspec
description: Certify a Babel router against RFC 8966 and its extensions, on a Debian or Ubuntu runner.

inputs:
  target:
    description: babeld, bird, frr, or the path of a target file.
    required: true
  binary:
    description: The build of the daemon to test. By default, the one that the target names.
  baseline:
    description: A file of known failures. With it, the step fails only when a result changes.
  arguments:
    description: More arguments for `babelspec certify`, one on each line.
  compare-with:
    description: The reports of an earlier run. The job summary then shows what changed.
  out:
    description: The folder for the reports.
    default: babelspec-reports
  artifact:
    description: The name under which that folder is kept. Each job of a matrix needs its own. Empty keeps nothing.
    default: babelspec-reports

outputs:
  status:
    description: 0 if nothing failed, 1 if something did, 2 if the run is incomplete.
    value: ${{ steps.certify.outputs.status }}

# Inputs reach the script as environment variables. Put into a `run` line, they would be shell code.
runs:
  using: composite
  steps:
    - id: key
      shell: bash
      run: '"$GITHUB_ACTION_PATH/scripts/action.sh" key'
    - id: cache
      uses: actions/cache/restore@v4
      with:
        key: ${{ steps.key.outputs.key }}
        path: ${{ steps.key.outputs.programs }}
    - shell: bash
      run: '"$GITHUB_ACTION_PATH/scripts/action.sh" build'
    # Saved now, since a job that fails saves no cache at its end.
    - if: steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v4
      with:
        key: ${{ steps.key.outputs.key }}
        path: ${{ steps.key.outputs.programs }}
    - id: certify
      shell: bash
      run: '"$GITHUB_ACTION_PATH/scripts/action.sh" certify'
      env:
        INPUT_TARGET: ${{ inputs.target }}
        INPUT_BINARY: ${{ inputs.binary }}
        INPUT_BASELINE: ${{ inputs.baseline }}
        INPUT_ARGUMENTS: ${{ inputs.arguments }}
        INPUT_COMPARE_WITH: ${{ inputs.compare-with }}
        INPUT_OUT: ${{ inputs.out }}
    - if: always() && inputs.artifact != ''
      uses: actions/upload-artifact@v4
      with:
        name: ${{ inputs.artifact }}
        path: ${{ inputs.out }}
        if-no-files-found: ignore
