package main

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"net"
	"strings"
	"testing"
	"time"
)

func TestAWrongCredentialIsRefused(t *testing.T) {
	for name, c := range map[string]struct{ right, wrong, inURL, variables string }{
		"token":    {"--token s3cret", "--token s3cond", "s3cret", "NATS_TOKEN=s3cret"},
		"password": {"--user ann --password s3cret", "--user ann --password s3cond", "ann:s3cret", "NATS_USER=ann NATS_PASSWORD=s3cret"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t)
			s.addPrograms("a.exe")
			s.serve(strings.Fields(c.right)...)
			url := strings.Replace(s.url, "://", "://"+c.inURL+"@", 1)
			for _, p := range []*process{
				s.scan(), s.scan(strings.Fields(c.wrong)...), s.work(strings.Fields(c.wrong)...), s.scan("--server", strings.Replace(url, "s3cret", "s3cond", 1)),
			} {
				if p.wantFailure("refused the credentials"); strings.Contains(p.stderr.String(), "s3c") {
					t.Errorf("the secret is shown: %s", &p.stderr)
				}
			}
			s.startProgram(s.program, []string{"work", "--server", s.url}, strings.Fields(c.variables)...)
			s.wantLocalOutput(s.scan(strings.Fields(c.right)...))
			s.wantLocalOutput(s.scan("--server", url))
			if help := s.startProgram(s.program, []string{"scan", "--help"}, strings.Fields(c.variables)...).results(); strings.Contains(help, "s3c") {
				t.Errorf("the secret is shown: %s", help)
			}
		})
	}
}

func TestTLS(t *testing.T) {
	s := newSite(t)
	s.addPrograms("a.exe")
	s.addCertificate("ours")
	s.addCertificate("other")
	ours := strings.Fields("--tlsca ours.pem --tlscert ours.pem --tlskey ours.key")
	s.serve(ours...)
	s.work(ours...)
	s.wantLocalOutput(s.scan(ours...))
	for _, flags := range []string{"", "--tlsca ours.pem", "--tlsca ours.pem --tlscert other.pem --tlskey other.key", "--tlsca other.pem --tlscert ours.pem --tlskey ours.key"} {
		s.scan(strings.Fields(flags)...).wantFailure("cannot connect")
	}
}

// addCertificate writes a certificate for loopback that is its own authority.
func (s *site) addCertificate(name string) {
	key := ed25519.NewKeyFromSeed([]byte(rand.Text() + rand.Text())[:ed25519.SeedSize])
	template := &x509.Certificate{
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotAfter: time.Now().Add(time.Hour), IsCA: true, BasicConstraintsValid: true,
	}
	template.Subject.CommonName = name
	certificate := must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))
	s.write(name+".pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})))
	s.write(name+".key", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(key))})))
}

func TestAPortInUse(t *testing.T) {
	s := newSite(t)
	s.serve()
	s.start("serve", "--store", "other", "--listen", strings.TrimPrefix(s.url, "nats://")).wantFailure("Error listening")
}
