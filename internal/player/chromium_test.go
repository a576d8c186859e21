//go:build unix

package player

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/bpida/bpida/internal/testkit"
)

// browser is a tab of headless Chromium, driven through the DevTools protocol on a pair of pipes.
type browser struct {
	commands *os.File
	replies  *bufio.Reader
	sent     int
	session  string
	// loaded is set when a page has loaded. requests and complaints are all that pages have made.
	loaded               bool
	requests, complaints []string
}

// message is a reply, or else an event.
type message struct {
	ID                    int
	Method                string
	Params, Result, Error json.RawMessage
}

func startBrowser(t *testing.T) *browser {
	flags := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--remote-debugging-pipe", "--user-data-dir=" + t.TempDir(),
	}
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox")
	}
	chromium := exec.Command(testkit.Tool(t, "chromium"), flags...)
	theirCommands, commands, err := os.Pipe()
	testkit.Check(t, err)
	replies, theirReplies, err := os.Pipe()
	testkit.Check(t, err)
	chromium.ExtraFiles = []*os.File{theirCommands, theirReplies}
	// With this, Wait also waits for Chromium's own processes, which write in its folder.
	var log strings.Builder
	chromium.Stderr = &log
	testkit.Check(t, chromium.Start())
	testkit.Check(t, theirCommands.Close())
	testkit.Check(t, theirReplies.Close())
	testkit.Check(t, replies.SetReadDeadline(time.Now().Add(5*time.Minute)))
	t.Cleanup(func() {
		// Chromium quits when its commands end.
		testkit.Check(t, commands.Close())
		if err := chromium.Wait(); err != nil {
			t.Errorf("chromium: %v\n%s", err, &log)
		}
		testkit.Check(t, replies.Close())
	})
	b := &browser{commands: commands, replies: bufio.NewReader(replies)}
	b.openTab(t)
	return b
}

func (b *browser) openTab(t *testing.T) {
	var tab struct{ TargetID, SessionID string }
	testkit.Check(t, json.Unmarshal(b.call(t, "Target.createTarget", `{"url": "about:blank"}`), &tab))
	attach := fmt.Sprintf(`{"targetId": %q, "flatten": true}`, tab.TargetID)
	testkit.Check(t, json.Unmarshal(b.call(t, "Target.attachToTarget", attach), &tab))
	b.session = tab.SessionID
	for _, domain := range []string{"Page", "Runtime", "Log", "Network"} {
		b.call(t, domain+".enable", "{}")
	}
}

// call sends a command, whose parameters are JSON, and gives its result.
func (b *browser) call(t *testing.T, method, parameters string) json.RawMessage {
	t.Helper()
	b.sent++
	const command = `{"id": %d, "sessionId": %q, "method": %q, "params": %s}` + "\x00"
	_, err := fmt.Fprintf(b.commands, command, b.sent, b.session, method, parameters)
	testkit.Check(t, err)
	for {
		m := b.receive(t)
		if m.Error != nil {
			t.Fatalf("%s: %s", method, m.Error)
		}
		if m.ID == b.sent {
			return m.Result
		}
	}
}

func (b *browser) receive(t *testing.T) (m message) {
	t.Helper()
	text, err := b.replies.ReadBytes(0)
	testkit.Check(t, err)
	testkit.Check(t, json.Unmarshal(text[:len(text)-1], &m))
	switch m.Method {
	case "Page.loadEventFired":
		b.loaded = true
	case "Network.requestWillBeSent":
		var sent struct{ Request struct{ URL string } }
		testkit.Check(t, json.Unmarshal(m.Params, &sent))
		b.requests = append(b.requests, sent.Request.URL)
	case "Runtime.exceptionThrown", "Log.entryAdded":
		b.complaints = append(b.complaints, string(m.Params))
	}
	return m
}

// open loads a page, and gives it the functions of testdata/probe.js.
func (b *browser) open(t *testing.T, path string) {
	t.Helper()
	b.loaded = false
	b.call(t, "Page.navigate", fmt.Sprintf(`{"url": %q}`, "file://"+path))
	for !b.loaded {
		b.receive(t)
	}
	probe, err := os.ReadFile("testdata/probe.js")
	testkit.Check(t, err)
	b.do(t, "%s", probe)
}

// evaluate gives the value of some JavaScript, or what that promises.
func evaluate[Value any](t *testing.T, b *browser, format string, args ...any) Value {
	t.Helper()
	expression, err := json.Marshal(fmt.Sprintf(format, args...))
	testkit.Check(t, err)
	parameters := fmt.Sprintf(`{"expression": %s, "returnByValue": true, "awaitPromise": true}`, expression)
	var reply struct {
		Result           struct{ Value Value }
		ExceptionDetails json.RawMessage
	}
	testkit.Check(t, json.Unmarshal(b.call(t, "Runtime.evaluate", parameters), &reply))
	if reply.ExceptionDetails != nil {
		t.Fatalf("%.80s: %s", expression, reply.ExceptionDetails)
	}
	return reply.Result.Value
}

func (b *browser) do(t *testing.T, format string, args ...any) {
	t.Helper()
	evaluate[json.RawMessage](t, b, format, args...)
}

func (b *browser) press(t *testing.T, key string) {
	t.Helper()
	for _, change := range []string{"keyDown", "keyUp"} {
		b.call(t, "Input.dispatchKeyEvent", fmt.Sprintf(`{"type": %q, "key": %q}`, change, key))
	}
}

func (b *browser) resize(t *testing.T, width int) {
	const metrics = `{"width": %d, "height": 800, "deviceScaleFactor": 1, "mobile": false}`
	b.call(t, "Emulation.setDeviceMetricsOverride", fmt.Sprintf(metrics, width))
}

// prefer sets one media feature, and leaves all others as they are by default.
func (b *browser) prefer(t *testing.T, feature, value string) {
	b.call(t, "Emulation.setEmulatedMedia", fmt.Sprintf(`{"features": [{"name": %q, "value": %q}]}`, feature, value))
}
