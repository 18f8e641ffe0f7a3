// Package clustertest runs a real NATS server on loopback, for tests and benchmarks.
package clustertest

import (
	"errors"
	"net"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// Start runs a server until its Shutdown. It notes the port in the options, so that they start the same server again.
func Start(options *server.Options) (*server.Server, error) {
	options.Host, options.NoLog, options.NoSigs = "127.0.0.1", true, true
	if options.Port == 0 {
		options.Port = server.RANDOM_PORT
	}
	running, err := server.NewServer(options.Clone())
	if err != nil {
		return nil, err
	}
	running.Start()
	if !running.ReadyForConnections(30 * time.Second) {
		running.Shutdown()
		return nil, errors.New("the NATS server did not start")
	}
	options.Port = running.Addr().(*net.TCPAddr).Port
	return running, nil
}
