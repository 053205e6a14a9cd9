package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/jxl/jxl"
)

// taskVariable, in the environment, makes this program our side of a lap. It names the job.
// A process for each lap gives us a fresh heap, as djxl has.
const taskVariable = "JXL_RACE_TASK"

func (r rules) ourLap(h heat, decodes int) (lap, error) {
	self, err := os.Executable()
	if err != nil {
		return lap{}, err
	}
	var report bytes.Buffer
	cmd := exec.Command(self, h.path, strconv.Itoa(decodes))
	cmd.Env = append(os.Environ(), taskVariable+"="+string(h.job), fmt.Sprint("GOMAXPROCS=", r.threads))
	cmd.Stdout = &report
	processor, _, err := execute(cmd)
	if err != nil {
		return lap{}, err
	}
	each, err := strconv.ParseFloat(report.String(), 64)
	return lap{each, processor}, err
}

// runTask is the other end of [rules.ourLap]. The time includes that of garbage collection.
func runTask(j job, args []string, report io.Writer) error {
	data, err := os.ReadFile(args[0])
	if err != nil {
		return err
	}
	decodes, err := strconv.Atoi(args[1])
	if err != nil {
		return err
	}
	var start time.Time
	for i := range decodes {
		if i <= 1 {
			start = time.Now() // djxl too leaves out its first decode
		}
		if j == toJPEG {
			err = jxl.ReconstructJPEG(new(bytes.Buffer), bytes.NewReader(data))
		} else {
			_, err = jxl.DecodeAll(bytes.NewReader(data))
		}
		if err != nil {
			return err
		}
	}
	_, err = fmt.Fprint(report, time.Since(start).Seconds()/float64(max(decodes-1, 1)))
	return err
}

// warmMalloc makes glibc keep freed memory, as Go's heap does. Without it, page faults can
// halve libjxl's speed in a virtual machine, which would flatter us.
var warmMalloc = []string{"MALLOC_MMAP_MAX_=0", "MALLOC_TRIM_THRESHOLD_=4000000000", "MALLOC_TOP_PAD_=67108864"}

func (r rules) djxlLap(h heat, decodes int) (lap, error) {
	workers := r.threads
	if workers == 1 {
		workers = 0 // djxl then works on its main thread
	}
	args := []string{h.path, "-", fmt.Sprint("--num_threads=", workers), fmt.Sprint("--num_reps=", decodes)}
	cmd := exec.Command(r.djxl, append(args, h.djxlFlags...)...)
	cmd.Env = append(os.Environ(), warmMalloc...)
	processor, log, err := execute(cmd)
	if err != nil {
		return lap{}, err
	}
	each, err := djxlSeconds(log)
	return lap{each, processor}, err
}

var djxlSpeed = regexp.MustCompile(`(\d+) x (\d+),[a-z: ]* ([\d.]+) MP/s`)

// djxlSeconds returns the time of a decode, from the size and the speed that djxl prints.
func djxlSeconds(log string) (float64, error) {
	var width, height, speed float64
	if match := djxlSpeed.FindStringSubmatch(log); match != nil {
		_, _ = fmt.Sscan(strings.Join(match[1:], " "), &width, &height, &speed) // a failure leaves speed at 0
	}
	if speed == 0 {
		return 0, fmt.Errorf("djxl printed no speed: %q", log)
	}
	return width * height / 1e6 / speed, nil
}

func (r rules) djxlVersion() (string, error) {
	text, err := exec.Command(r.djxl, "--version").Output()
	if err != nil {
		return "", fmt.Errorf("%w; name libjxl's decoder with -djxl", err)
	}
	version, _, _ := strings.Cut(string(text), "\n")
	return version, nil
}

// execute runs a command, and returns its processor time in seconds and its standard error.
func execute(cmd *exec.Cmd) (processor float64, log string, err error) {
	var stderr strings.Builder
	cmd.Stderr = &stderr
	if err := cmd.Run(); err != nil {
		return 0, "", fmt.Errorf("%s: %w: %s", cmd.Path, err, strings.TrimSpace(stderr.String()))
	}
	return (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), stderr.String(), nil
}
