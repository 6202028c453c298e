name: gatepost
description: Find upward imports, leaked credentials and unverified webhooks, and upload them as SARIF.
branding:
  icon: shield
  color: green

inputs:
  path:
    description: The folder to scan.
    default: .
  fail-on:
    description: The lowest severity that fails the step (critical, high, medium or low). By default, the config's.
    default: ''
  diff-only:
    description: Report only what is new since the merge base. Check out with fetch-depth 0.
    default: 'false'
  upload:
    description: Upload the report to code scanning. It needs the permission security-events write.
    default: 'true'

outputs:
  exit-code:
    description: The exit code of gatepost scan.
    value: ${{ steps.scan.outputs.exit-code }}
  sarif-file:
    description: The path of the SARIF report. Empty if the scan could not be made.
    value: ${{ steps.scan.outputs.sarif-file }}

# Inputs reach a shell only through env, so that none of them can become code.
runs:
  using: composite
  steps:
    - name: Build gatepost
      shell: bash
      run: node "$GITHUB_ACTION_PATH/scripts/set-up.js" --no-types

    - name: Scan
      id: scan
      shell: bash
      env:
        SCAN_PATH: ${{ inputs.path }}
        SCAN_FAIL_ON: ${{ inputs.fail-on }}
        SCAN_DIFF_ONLY: ${{ inputs.diff-only }}
      run: |
        scan=(node "$GITHUB_ACTION_PATH/dist/gatepost.cjs" scan)
        if [ -n "$SCAN_FAIL_ON" ]; then scan+=("--fail-on=$SCAN_FAIL_ON"); fi
        case $SCAN_DIFF_ONLY in
          true) scan+=(--diff-only) ;;
          false | '') ;;
          *) echo '::error::diff-only must be true or false.'; exit 3 ;;
        esac

        sarif=$(mktemp -d "$RUNNER_TEMP/gatepost.XXXXXX")/gatepost.sarif
        status=0
        "${scan[@]}" --format sarif -- "$SCAN_PATH" >"$sarif" || status=$?
        echo "exit-code=$status" >>"$GITHUB_OUTPUT"
        if [ -s "$sarif" ]; then
          echo "sarif-file=$sarif" >>"$GITHUB_OUTPUT"
          # The same findings again, from the cache, as annotations. The last step gives the verdict.
          "${scan[@]}" --format github -- "$SCAN_PATH" || true
        fi

    - name: Upload SARIF
      if: inputs.upload == 'true' && steps.scan.outputs.sarif-file != ''
      uses: github/codeql-action/upload-sarif@v4
      with:
        sarif_file: ${{ steps.scan.outputs.sarif-file }}
        category: gatepost:${{ inputs.path }}

    - name: Give the verdict
      shell: bash
      env:
        SCAN_EXIT_CODE: ${{ steps.scan.outputs.exit-code }}
      run: exit "$SCAN_EXIT_CODE"
