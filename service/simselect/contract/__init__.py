"""What goes over HTTP: requests, answers, errors and limits. Shared by server and client."""
