# How .ci/run runs its jobs and their installs. The jobs themselves are listed there.

logs=$(mktemp -d)
trap 'rm -rf "$logs"' EXIT

# The status with which the job for Python 3.14 and 3.15 says that they cannot be had here.
UNAVAILABLE=75

heading() { printf '\n######## %s (at %d s)\n' "$1" "$SECONDS"; }

# check TITLE COMMAND...: a failure does not stop the later checks, so one run shows every fault.
check() {
  heading "$1"
  "${@:2}" || echo "$1" >>"$logs/failed"
}

# Runs install_NAME, unless this run has done so. If it is under way elsewhere, waits for it.
install_once() (
  exec 9>"$logs/$1.lock" && flock 9
  [ -e "$logs/$1.status" ] && exit
  set +e
  (set -e; "install_$1") >"$logs/$1.log" 2>&1 9>&-
  echo $? >"$logs/$1.status"
)

# need NAME...: returns when these are installed. If one fails, shows its log and ends the job.
need() {
  local name status
  for name; do
    install_once "$name"
    status=$(<"$logs/$name.status")
    [ "$status" = 0 ] || { tail -n 40 "$logs/$name.log" && exit "$status"; }
  done
}

# Only one apt can run at a time.
with_apt() { flock "$logs/apt" "$@"; }

# Installs Debian packages, unless all are there.
apt_install() {
  local installed
  installed=$(dpkg-query -W -f '${db:Status-Status}\n' "$@" | grep -cx installed) || true
  [ "$installed" = $# ] && return
  with_apt apt-get update
  with_apt apt-get -o DPkg::Lock::Timeout=600 install -y --no-install-recommends "$@"
}

# Runs the jobs that are named, or else all, and exits with the verdict.
run_jobs() {
  local name status verdict='Passed.'
  for name; do
    [[ " ${all_jobs[*]} " = *" $name "* ]] && continue
    echo "There is no job '$name'. The jobs are: ${all_jobs[*]}" >&2
    exit 2
  done
  if [ $# = 0 ]; then
    set -- "${all_jobs[@]}"
    for name in "${early_installs[@]}"; do install_once "$name"; done &
  fi

  for name; do
    # Bash ignores `set -e` in a command whose status is tested, so the status is read afterwards.
    (set -e; need npm; "job_${name//-/_}")
    status=$?
    if [ "$name" = newer-pythons ] && [ "$status" = "$UNAVAILABLE" ]; then
      printf '\n!!!!!!!! %s !!!!!!!!\n' 'PYTHON 3.14 AND 3.15 WERE NOT TESTED: they could not be installed'
      verdict='Passed, WITHOUT Python 3.14 and 3.15.'
    elif [ "$status" != 0 ]; then
      echo "the job $name, which stopped with status $status" >>"$logs/failed"
    fi
  done
  wait

  heading 'Result'
  [ -e "$logs/failed" ] && sed 's/^/FAILED: /' "$logs/failed" && exit 1
  echo "$verdict"
}
