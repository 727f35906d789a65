#!/usr/bin/env perl
# A REPL on `edclient attach`. Tab completes, a final comma asks for another row, and Ctrl-O puts the line in capitals.
use v5.14; use warnings;
use IPC::Open2; use JSON::PP;

binmode STDOUT, ':utf8';
open2 my $events, my $requests, qw(edclient attach --json);
sub request { say $requests encode_json {@_} }
my %answers = (
    Complete => sub { Candidates => { candidates => [map +{ text => $_, partial => \0 }, qw(select set update)] } },
    IsComplete => sub { IsComplete => $_[0]{line} =~ /,\z/ ? \0 : \1 },
    Function => sub { Function => { line => uc $_[0]{line}, cursor => $_[0]{cursor}, outcome => 'Refresh' } },
);
my @read = (Read => [{ Prompt => 'ready> ' }, { History => 'demo' }, 'Record', 'Complete', { Until => 'ClientAgrees' }]);

request Configure => [{ Function => { name => 'shout', help => 'Puts the line in capitals' } }];
request Command => [qw(bind ^O shout)];
request @read;
while (<$events>) {
    my ($name, $event) = %{ decode_json $_ };
    if ($name eq 'Ask') {
        my ($kind, $asked) = %{ $event->{question} };
        request Answer => { id => $event->{id}, answer => { $answers{$kind}->($asked) } };
    }
    if ($name eq 'Tokens') { say map "[$_]", @{ $event->{argv} }; request @read }
    next if $name ne 'Finished';
    if ($event eq 'Interrupt') { request @read }
    elsif ($event eq 'EndOfFile') { last }
    elsif (ref $event && defined $event->{Line}) { request Split => $event->{Line} }
    else { die $_ }
}
