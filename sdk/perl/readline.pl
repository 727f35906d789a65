#!/usr/bin/env perl
# Reads one line with editd and prints it: readline.pl [PROMPT [HISTORY]]. It uses relay mode; see docs/protocol.md.
use v5.14; use warnings;
use IO::Select; use IO::Socket::UNIX; use POSIX qw(:termios_h); use Socket qw(SOL_SOCKET SO_PEERCRED);

my ($prompt, $history) = ($ARGV[0] // '> ', $ARGV[1] // 'default');
open my $tty, '+<:raw', '/dev/tty' or die "cannot open the terminal: $!\n";
chomp(my $path = `edclient daemon start </dev/null` || die "cannot start the editd daemon\n");
my $daemon = IO::Socket::UNIX->new(Peer => $path) or die "cannot connect to $path: $!\n";
(unpack 'iII', getsockopt $daemon, SOL_SOCKET, SO_PEERCRED)[1] == $> or die "$path is another user's daemon\n";

sub string { pack 'Q</a*', shift }
sub list { pack('Q<', scalar @_) . join '', @_ }
sub variant { pack 'V a*', shift, join '', @_ }
sub request { print $daemon pack 'V/a*', variant @_ }
sub size { pack 'vv', split ' ', `stty size </dev/tty` }
sub take {    # Unbuffered, so that select sees every event that is left.
    my ($count, $bytes) = (shift, '');
    sysread($daemon, $bytes, $count - length $bytes, length $bytes) || $!{EINTR} or die "the daemon has gone\n"
        while length $bytes < $count;
    $bytes;
}

my ($saved, $raw, $wanted);
sub restore { $saved->setattr(fileno $tty, TCSANOW) if $raw; $raw = $wanted = undef }
sub start_editing {
    $_->getattr(fileno $tty) for $saved = POSIX::Termios->new, $raw = POSIX::Termios->new;
    $raw->setiflag($raw->getiflag & ~(IGNCR | ISTRIP) | ICRNL | INLCR);
    $raw->setlflag($raw->getlflag & ~(ICANON | ECHO | ECHONL | ISIG | IEXTEN));
    $raw->setcc(VMIN, 1); $raw->setcc(VTIME, 0);
    $raw->setattr(fileno $tty, TCSANOW);
}
END { syswrite $tty, "\e[?2004l\n" if $raw; restore }

print $daemon pack 'a4 VV', 'EDTD', 1, 1;
my ($magic, $lowest) = unpack 'a4 V', take 12;
$magic eq 'EDTD' && $lowest == 1 or die "$path does not speak version 1 of editd's protocol\n";
request 2, list variant 2, string($ENV{TERM} // ''), string '';                              # Configure [Terminal]
request 6, list variant(0, string $prompt), variant(4, string $history), variant(5),         # Read [Prompt, History,
    variant 13, size(), "\0\0\1";                                                            #   Record, Relay]
$SIG{WINCH} = sub { local $!; request 9, size };                                             # Resize
$SIG{$_} = sub { local $!; request 12, "\0" } for qw(TERM HUP INT);                          # Cancel
$SIG{PIPE} = 'IGNORE';

while (1) {
    my @ready = IO::Select->new($daemon, $wanted ? $tty : ())->can_read or next;
    if (!grep { $_ == $daemon } @ready) { sysread $tty, my $key, 1; $wanted = 0; request 7, string $key // ''; next }
    my ($tag, $body) = unpack 'V a*', take unpack 'V', take 4;
    die unpack('x4 Q</a', $body), "\n" if $tag == 0;                                         # Error
    start_editing if $tag == 5;                                                              # Started
    syswrite $tty, unpack 'Q</a', $body if $tag == 6;                                        # Output
    $wanted = 1 if $tag == 7;                                                                # WantInput
    if ($tag == 8) { request 8, substr($body, 0, 8), variant 5, "\0"; request 11 }           # Ask: no editor; Resume
    restore if $tag == 11 || $tag == 16;                                                     # Paused, Finished
    if ($tag == 11 && unpack('V', $body) == 1) { kill TSTP => 0; request 9, size; request 11 }    # Suspend
    next if $tag != 16;
    my $ending = unpack 'V', $body;
    say unpack 'x4 Q</a', $body if $ending == 0;                                             # Line
    exit($ending == 0 ? 0 : $ending == 4 ? 130 : 1);                                         # Interrupt is 4
}
