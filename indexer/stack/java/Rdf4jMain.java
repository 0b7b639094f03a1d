import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import org.eclipse.rdf4j.query.MalformedQueryException;
import org.eclipse.rdf4j.query.resultio.QueryResultIO;
import org.eclipse.rdf4j.query.resultio.TupleQueryResultFormat;
import org.eclipse.rdf4j.repository.Repository;
import org.eclipse.rdf4j.repository.RepositoryConnection;
import org.eclipse.rdf4j.repository.sail.SailRepository;
import org.eclipse.rdf4j.rio.RDFFormat;
import org.eclipse.rdf4j.sail.memory.MemoryStore;

/**
 * Arguments: host and port. RDF4J's store, query engine and result writers behind the least of the SPARQL protocol:
 * POST asks a SELECT query, and PUT replaces the data with N-Triples.
 */
public class Rdf4jMain {
    private static final Repository REPOSITORY = new SailRepository(new MemoryStore());

    public static void main(String[] arguments) throws Exception {
        System.setProperty("sun.net.httpserver.nodelay", "true");
        HttpServer server = HttpServer.create(new InetSocketAddress(arguments[0], Integer.parseInt(arguments[1])), 0);
        server.createContext("/sparql", Rdf4jMain::handle);
        server.start();
    }

    private static void handle(HttpExchange exchange) throws IOException {
        try (RepositoryConnection connection = REPOSITORY.getConnection()) {
            if (exchange.getRequestMethod().equals("PUT")) {
                connection.clear();
                connection.add(exchange.getRequestBody(), RDFFormat.NTRIPLES);
                send(exchange, 200, "text/plain", new byte[0]);
            } else {
                select(exchange, connection);
            }
        } catch (RuntimeException | StackOverflowError error) {
            int status = error instanceof MalformedQueryException ? 400 : 500;
            send(exchange, status, "text/plain", error.toString().getBytes(StandardCharsets.UTF_8));
        }
    }

    private static void select(HttpExchange exchange, RepositoryConnection connection) throws IOException {
        String query = new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8);
        if (query.startsWith("query=")) {
            query = URLDecoder.decode(query.substring("query=".length()), StandardCharsets.UTF_8);
        }
        boolean takesTsv = exchange.getRequestHeaders().getFirst("Accept").contains("tab-separated");
        TupleQueryResultFormat format = takesTsv ? TupleQueryResultFormat.TSV : TupleQueryResultFormat.JSON;
        ByteArrayOutputStream answer = new ByteArrayOutputStream();
        connection.prepareTupleQuery(query).evaluate(QueryResultIO.createTupleWriter(format, answer));
        send(exchange, 200, format.getDefaultMIMEType(), answer.toByteArray());
    }

    private static void send(HttpExchange exchange, int status, String mediaType, byte[] body) throws IOException {
        exchange.getResponseHeaders().set("Content-Type", mediaType);
        exchange.sendResponseHeaders(status, body.length == 0 ? -1 : body.length);
        exchange.getResponseBody().write(body);
        exchange.close();
    }
}
